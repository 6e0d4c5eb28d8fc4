#pragma once

#include <functional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/io/text/json_text.hpp"

// The visitors that join a config's `describe` list to JSON.
namespace muster {

/// Calls `describe` for one config.
using KeyList = std::function<void(KeyVisitor&)>;

constexpr std::size_t kMaxListEntries = 20'000;

/// Where a key of this name belongs, if it is right but misplaced; otherwise empty.
using PlaceOfKey = std::function<std::string(std::string_view name)>;

/// Fills the config from `document`, and respells choices and whole numbers there. A faulty value leaves the default.
Faults read_keys(Json& document, const KeyList& keys, const PlaceOfKey& place_of = {});
/// Throws InputError with every fault, if there is any.
void refuse_faults(std::string_view file, const std::vector<std::string>& faults);

/// Every key with its value, but for inherited keys that equal their parent's.
Json write_keys(const KeyList& keys);

/// The members of `own` that differ from `parent`'s, at any depth.
Json changed_members(const Json& own, const Json& parent);

Json json_of(Field field);

/// The JSON Schema of a config that holds its defaults. Its lists gain an entry.
Json schema_of_keys(const KeyList& keys);

/// What the reference says of one key.
struct KeyEntry {
  std::string path;  ///< With * for any entry of a list.
  std::string type;
  std::string range = {};
  std::string fallback = {};  ///< The default, or "required".
  Key key = {};
};

/// The keys of a config that holds its defaults. Its lists gain an entry.
std::vector<KeyEntry> catalogue_of_keys(const KeyList& keys);

/// What a value must look like, such as "whole number" or "list of [x, y]".
std::string type_name(Field field);

/// Of a scenario with every default filled in, or of its `section`, the keys that the first release had, in its order.
/// Fingerprints hash these and what the user gave, so that a new key's default leaves stored plans, shards and journals
/// valid.
Json keys_of_first_release(const Json& resolved, const std::string& section = "");

}  // namespace muster
