#include "muster/plugins/plugins.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <limits>
#include <map>
#include <utility>

#include "muster/base/stopwatch.hpp"
#include "muster/plugins/messages.hpp"
#include "muster/plugins/muster_plugin.h"

namespace muster {
namespace {

std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

const MusterPlugin& plugin_in_library(const std::filesystem::path& file) {
  const auto entry = reinterpret_cast<decltype(&muster_plugin)>(symbol_in_library(file, "muster_plugin"));
  if (entry == nullptr)
    throw std::runtime_error("it exports no function muster_plugin; define it as muster_plugin.h says");
  const MusterPlugin* plugin = entry();
  if (plugin == nullptr) throw std::runtime_error("its muster_plugin() returned NULL");
  if (plugin->version == MUSTER_PLUGIN_VERSION) return *plugin;
  throw std::runtime_error(
      fmt::format("it has version {} of the interface, and this muster has {}; build it with this muster_plugin.h",
                  plugin->version, MUSTER_PLUGIN_VERSION));
}

Message offer_of_library(const MusterPlugin& plugin) {
  Message offer = {
      "offer", text_or_empty(plugin.name), text_or_empty(plugin.help),
      fmt::format("{} {}", plugin.ignores_costs ? "" : "costs", plugin.ignores_preferred ? "" : "preferred"), ""};
  const auto add = [&](const std::string& function) {
    offer[3] += " " + function;
    for (int i = 0; i < plugin.parameter_count; ++i) {
      const MusterParameter& parameter = plugin.parameters[i];
      offer.insert(offer.end(),
                   {function, text_or_empty(parameter.name), text_or_empty(parameter.help), "number",
                    fmt::to_string(parameter.fallback), fmt::to_string(parameter.min), fmt::to_string(parameter.max)});
    }
  };
  if (plugin.assign != nullptr) add("assign");
  if (plugin.move != nullptr) add("move");
  return offer;
}

std::vector<double> numbers_in_texts(const std::string& texts) {
  std::vector<double> numbers;
  for (std::size_t at = 0; at < texts.size(); at = texts.find('\0', at) + 1) {
    numbers.push_back(number_in_text(texts.c_str() + at));
  }
  return numbers;
}

/// The length of the call in milliseconds.
template <class Function, class... Arguments>
double timed_call(Function function, Arguments... arguments) {
  const Stopwatch watch;
  const char* error = function(arguments...);
  const double ms = watch.elapsed_ms();
  if (error != nullptr) throw std::runtime_error(error);
  return ms;
}

class LibraryHost {
 public:
  explicit LibraryHost(const MusterPlugin& plugin) : plugin_(plugin) {}

  Message answer(const Message& request) {
    try {
      if (request[0] == "assign") return assign(request);
      return request[0] == "move" ? move(request) : reset();
    } catch (const std::exception& error) {
      return {"error", error.what()};
    }
  }

 private:
  struct Model {
    void* state = nullptr;
    int walls_seen = 0;
  };

  Message assign(const Message& request) const {
    const std::vector<double> parameters = numbers_in_texts(request[2]);
    const auto units = values_in<MusterVec2>(request[3]);
    const auto slots = values_in<MusterVec2>(request[4]);
    const MusterProblem problem = {
        .units = units.data(),
        .slots = slots.data(),
        .costs = plugin_.ignores_costs ? nullptr : reinterpret_cast<const double*>(request[5].data()),
        .parameters = parameters.data(),
        .seed = values_in<std::int64_t>(request[1]).front(),
        .unit_count = static_cast<std::int32_t>(units.size()),
        .slot_count = static_cast<std::int32_t>(slots.size())};
    std::vector<std::int32_t> slot_of(units.size(), -1);
    const CallTimes times = {timed_call(plugin_.assign, &problem, slot_of.data())};
    const std::vector<double> numbers(slot_of.begin(), slot_of.end());
    return {"done", part_of(&times), part_of(numbers.data(), numbers.size())};
  }

  Message move(const Message& request) {
    const StepHeader header = values_in<StepHeader>(request[1]).front();
    const std::vector<double> parameters = numbers_in_texts(request[2]);
    const auto units = values_in<MusterUnit>(request[3]);
    if (!request[4].empty()) {
      walls_ = values_in<std::uint8_t>(request[4]);
      ++walls_sent_;
    }
    const MusterStep step = {.units = units.data(),
                             .walls = walls_.data(),
                             .parameters = parameters.data(),
                             .seed = header.seed,
                             .dt = header.dt,
                             .arrival_radius = header.arrival_radius,
                             .unit_count = static_cast<std::int32_t>(units.size()),
                             .layer_count = static_cast<std::int32_t>(walls_.size() / header.width / header.height),
                             .width = header.width,
                             .height = header.height,
                             .tick = header.tick};
    Model& model = models_[header.state];
    CallTimes times;
    if (model.walls_seen != walls_sent_ && plugin_.prepare != nullptr) {
      times.prepare_ms = timed_call(plugin_.prepare, &step, &model.state);
    }
    model.walls_seen = walls_sent_;
    std::vector<MusterVec2> velocities(units.size());
    times.work_ms = timed_call(plugin_.move, &step, &model.state, velocities.data());
    return {"done", part_of(&times), part_of(velocities.data(), velocities.size())};
  }

  Message reset() {
    for (const auto& [number, model] : std::exchange(models_, {})) {
      if (model.state != nullptr && plugin_.release != nullptr) plugin_.release(model.state);
    }
    return {"done"};
  }

  const MusterPlugin& plugin_;
  std::map<int, Model> models_;
  std::vector<std::uint8_t> walls_;
  int walls_sent_ = 0;
};

}  // namespace

int host_library(const std::filesystem::path& file) {
  const Link link = link_to_muster();
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);  // What a plug-in printed before it crashed must not be lost.
  try {
    send_message(link, {"ready"});
    const MusterPlugin* plugin = nullptr;
    try {
      plugin = &plugin_in_library(file);
    } catch (const std::exception& error) {
      send_message(link, {"error", error.what()});
      return EXIT_FAILURE;
    }
    send_message(link, offer_of_library(*plugin));
    LibraryHost host(*plugin);
    while (true) {
      const Message answer = host.answer(receive_message(link, std::numeric_limits<std::size_t>::max()));
      std::fflush(nullptr);
      send_message(link, answer);
    }
  } catch (const Link::Broken&) {
    return EXIT_SUCCESS;
  }
}

}  // namespace muster
