#include "muster/plugins/plugin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "muster/platform/sha256.hpp"
#include "muster/platform/system.hpp"
#include "muster/plugins/plugins.hpp"
#include "python_host.hpp"

namespace muster {
namespace {

constexpr std::size_t kLargestAnswer = std::size_t{1} << 28;
constexpr double kLeastLoadingSeconds = 60;

bool is_key_name(std::string_view name) {
  const auto allowed = [](unsigned char letter) {
    return std::isalnum(letter) || letter >= 0x80 || letter == '_' || letter == '-';
  };
  return !name.empty() && std::ranges::all_of(name, allowed);
}

/// From the seven parts that an offer has for it.
Parameter parameter_in(const std::string* parts) {
  const std::string& type = parts[3];
  const std::string& fallback = parts[4];
  Parameter parameter = {parts[1], parts[2].empty() ? "A parameter of the plug-in" : parts[2], fallback};
  if (!is_key_name(parameter.name)) {
    throw std::runtime_error(fmt::format("\"{}\" cannot name a parameter; use letters, digits and _", parameter.name));
  }
  if (const Range range = {number_in_text(parts[5]), number_in_text(parts[6])}; range.min != 0 || range.max != 0) {
    parameter.range = {std::max(range.min, parameter.range.min), std::min(range.max, parameter.range.max)};
  }
  const double number = number_in_text(fallback);
  if (type == "flag") parameter.fallback = number != 0;
  if (type == "optional") parameter.fallback = std::optional<double>();
  if (type != "number") return parameter;
  parameter.fallback = number;
  if (number >= parameter.range.min && number <= parameter.range.max) return parameter;
  throw std::runtime_error(fmt::format("its parameter {} defaults to {}, outside its own range of {} to {}",
                                       parameter.name, fallback, parameter.range.min, parameter.range.max));
}

struct ParameterText {
  std::string operator()(double number) const { return fmt::to_string(number); }
  std::string operator()(bool flag) const { return flag ? "1" : "0"; }
  std::string operator()(const std::string& text) const { return text.substr(0, text.find('\0')); }
  std::string operator()(std::optional<double> number) const { return number ? fmt::to_string(*number) : ""; }
};

}  // namespace

Plugin::Plugin(const std::string& given, double timeout) : timeout_(timeout) {
  identity_.file = given;
  std::error_code ignored;
  if (const std::size_t equals = given.find('=');
      equals != std::string::npos && !std::filesystem::exists(given, ignored)) {
    identity_.name = given.substr(0, equals);
    identity_.file = given.substr(equals + 1);
  }
  try {
    if (!std::filesystem::is_regular_file(identity_.file, ignored)) {
      throw std::runtime_error("there is no such file; give the path of a shared library or a Python file");
    }
    path_ = std::filesystem::absolute(identity_.file);
    identity_.sha256 = sha256_of_file(path_);
    accept(start_host());
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("--plugin {}: {}", identity_.file, error.what()));
  }
}

void Plugin::accept(const Message& offer) {
  if (identity_.name.empty()) identity_.name = offer[1].empty() ? path_.stem().string() : offer[1];
  if (!is_key_name(identity_.name)) {
    throw std::runtime_error(fmt::format(
        "\"{}\" cannot be its name; choose one of letters, digits and _ with --plugin NAME=FILE", identity_.name));
  }
  help_ = offer[2].empty() ? "From " + path_.filename().string() : offer[2];
  identity_.modules_sha256 = sha256(offer[4]);
  const auto has = [&](std::string_view trait) { return offer[3].find(trait) != std::string::npos; };
  assign_ = {has("assign"), has("costs"), {}};
  move_ = {has("move"), has("preferred"), {}};
  if (!assign_.offered && !move_.offered) {
    throw std::runtime_error(
        "it has no function `assign` and no function `move`; define one, such as assign(units, slots, costs)");
  }
  if (assign_.offered) identity_.keys.emplace_back("assignment.algorithm");
  if (move_.offered) identity_.keys.emplace_back("movement.model");
  constexpr std::size_t kPartsOfParameter = 7;
  for (std::size_t at = 5; at + kPartsOfParameter <= offer.size(); at += kPartsOfParameter) {
    std::vector<Parameter>& parameters = (offer[at] == "assign" ? assign_ : move_).parameters;
    if (index_named(parameters, offer[at + 1]) >= 0)
      throw std::runtime_error("two of its parameters are called " + offer[at + 1]);
    parameters.push_back(parameter_in(&offer[at]));
  }
}

/// Returns the offer.
Message Plugin::start_host() {
  calls_of_host_ = 0;
  Message offer = path_.extension() == ".py"
                      ? start_python()
                      : start_program({own_program().string(), std::string(kLibraryHostWord), path_.string()});
  if (offer[0] == "offer" && offer.size() >= 5) return offer;
  host_.reset();
  throw std::runtime_error(offer.size() > 1 ? offer[1] : "it made no offer");
}

/// Takes the first Python that has the modules: one from pyenv or conda does not see the system's packages.
Message Plugin::start_python() {
  if (pythons_.empty()) pythons_ = pythons_to_try();
  std::string fault = "it needs Python, and there is no python3 on PATH";
  bool had_numpy = false;
  for (const std::string& python : pythons_) {
    try {
      Message offer = start_program({python, "-B", "-c", kPythonHost, path_.string()});
      const bool lacks_module = offer[0] == "error" && offer.size() == 3;
      if (!lacks_module) {
        pythons_ = std::vector{python};
        return offer;
      }
      if (!had_numpy) fault = fmt::format("{} has no module {}", python, offer[2]);
      had_numpy = had_numpy || offer[2] != "numpy";
    } catch (const std::system_error& error) {
      if (!had_numpy) fault = fmt::format("it needs Python, which did not start: {}", error.what());
    }
  }
  return {"error", fault + "; install that, or name a Python in MUSTER_PYTHON"};
}

/// Throws std::system_error if the program never gets as far as the plug-in.
Message Plugin::start_program(std::vector<std::string> words) {
  const std::string program = words[0];
  // One thread, as built-in methods have by default, and the same order of a Python set in every process.
  host_ = std::make_unique<HostProcess>(
      std::move(words), std::vector<std::string>{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "PYTHONHASHSEED=0"});
  host_->link().set_patience(std::max(timeout_, kLeastLoadingSeconds));
  try {
    exchange({});
  } catch (const std::runtime_error&) {
    throw std::system_error(std::make_error_code(std::errc::executable_format_error), program);
  }
  Message offer = exchange({});
  host_->link().set_patience(timeout_);
  return offer;
}

/// Sends the request, if there is one, and waits for a message.
Message Plugin::exchange(const Message& request, const Bulk& bulk) {
  try {
    if (!request.empty()) send_message(host_->link(), request, bulk);
    return receive_message(host_->link(), kLargestAnswer);
  } catch (const Link::Silent&) {
    const double waited = std::exchange(host_, nullptr)->link().patience();
    throw std::runtime_error(fmt::format("it hangs: no answer in {} s; --plugin-timeout sets the limit", waited));
  } catch (const Link::Broken&) {
    throw std::runtime_error("it crashed: " + std::exchange(host_, nullptr)->stop());
  }
}

void Plugin::fail(const std::string& fault) const {
  throw std::runtime_error(fmt::format("the plug-in \"{}\" failed: {}", identity_.name, fault));
}

std::string Plugin::parameter_part(const PluginFunction& function, const ParameterValues& values) const {
  const auto own = values.find(identity_.name);
  std::string part;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    part += std::visit(ParameterText(), own != values.end() ? own->second[i] : function.parameters[i].fallback);
    part += '\0';
  }
  return part;
}

void Plugin::begin_run(std::int64_t seed) {
  if (host_ && !host_->ours()) host_.reset();
  run_ = {.seed = seed};
}

PluginAnswer Plugin::call(const Message& request, const Bulk& bulk) {
  Message answer;
  try {
    if (!host_) {
      if (sha256_of_file(path_) != identity_.sha256)
        throw std::runtime_error(identity_.file + " has changed since muster began");
      if (sha256(start_host()[4]) != identity_.modules_sha256) {
        host_.reset();
        throw std::runtime_error("a module that it imports has changed since muster began");
      }
    }
    if (run_.calls == 0) {
      exchange({"reset"});
      host_->start_measuring_memory();
    }
    ++run_.calls;
    ++calls_of_host_;
    answer = exchange(request, bulk);
  } catch (const std::runtime_error& error) {
    fail(error.what());
  }
  if (answer.size() != 3 || answer[1].size() != sizeof(CallTimes)) fail(answer.back());
  return {values_in<CallTimes>(answer[1]).front(), std::move(answer[2])};
}

void Plugin::keep_for_replay(Message request, const PluginAnswer& answer) {
  constexpr std::size_t kMostCalls = 64;
  constexpr std::size_t kMostBytes = 1 << 20;
  if (run_.kept.size() >= kMostCalls || run_.kept_bytes >= kMostBytes) return;
  for (const std::string& part : request) run_.kept_bytes += part.size();
  run_.kept.emplace_back(std::move(request), answer.numbers);
}

void Plugin::note_unrepeatable() { run_.unrepeatable = true; }

void Plugin::end_run(PluginReview& review) {
  if (run_.calls == 0) return;
  review.memory_mb += host_->memory_growth_mb();
  run_.calls = 0;  // So the replay begins as a run does.
  for (const auto& [request, numbers] : run_.kept) {
    if (!run_.unrepeatable && call(request).numbers != numbers) note_unrepeatable();
  }
  if (!run_.unrepeatable) return;
  review.warnings.push_back(
      fmt::format("the plug-in \"{}\" is not repeatable: asked the same again, it answered differently; draw random "
                  "numbers from `seed`, and keep nothing between calls but in `state`",
                  identity_.name));
}

}  // namespace muster
