#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "muster/io/text/json_text.hpp"

namespace muster {

struct Registry;

constexpr int kScenarioFormat = 1;
constexpr std::size_t kMaxScenarioBytes = std::size_t{16} << 20;

/// A scenario file as JSON, before its keys are read.
struct ScenarioSource {
  std::string name;              ///< The path as it was given, for messages.
  std::filesystem::path folder;  ///< Absolute; where its map file is looked for.
  std::shared_ptr<const Json> document;
  std::shared_ptr<const Registry> registry = {};  ///< What its keys choose among; null for the built-in methods.
};

/// Both throw InputError for what is not JSON, or is of a newer format.
ScenarioSource open_scenario(const std::filesystem::path& path);
ScenarioSource scenario_from_text(std::string_view text, std::string name, std::filesystem::path folder = {});

/// Throws InputError if the document's `format` is above `known`.
void refuse_newer_format(const Json& document, int known, std::string_view name);

}  // namespace muster
