#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <vector>

#include "muster/platform/host_process.hpp"

// What muster and a host say to each other. library_host.cpp and python_host.py are the two hosts.
//
// A message is a number of parts, the size of each (all 64-bit), and then their bytes. A host begins with "ready" and
// its offer, and then answers each request. In place of the offer or an answer it may say "error" and a text.
//
//   "offer", name, help, traits, hashes of the user's modules,
//       then for each parameter: "assign" or "move", name, help, type, default, min, max
//   "reset"                                              -> "done"
//   "assign", seed, parameters, units, slots, costs      -> "done", CallTimes, a double for each unit
//   "move", StepHeader, parameters, units, walls or none -> "done", CallTimes, two doubles for each unit
//
// Parameter values are texts, each ended by a zero byte. Everything else is as in memory: both sides share a machine.
namespace muster {

using Message = std::vector<std::string>;

struct StepHeader {
  std::int64_t seed = 0;
  double dt = 0;
  double arrival_radius = 0;
  std::int32_t tick = 0;
  std::int32_t width = 0;
  std::int32_t height = 0;
  std::int32_t state = 0;  ///< Numbers the sets of parameter values in a run.
};

struct CallTimes {
  double work_ms = 0;
  double prepare_ms = 0;
};

/// A last part that is written piece by piece, so that the sender need not hold it whole.
struct Bulk {
  std::size_t size = 0;
  std::function<void(const Link&)> write = {};
};

void send_message(const Link& link, const Message& message, const Bulk& bulk = {});
/// Throws Link::Broken also for what is no message, or has a part of more than `limit` bytes.
Message receive_message(const Link& link, std::size_t limit);

/// Whatever locale a plug-in has set. 0 for what is no number.
double number_in_text(std::string_view text);

template <class Value>
std::string part_of(const Value* values, std::size_t count = 1) {
  return count == 0 ? std::string() : std::string(reinterpret_cast<const char*>(values), count * sizeof(Value));
}

template <class Value>
std::vector<Value> values_in(const std::string& part) {
  std::vector<Value> values(part.size() / sizeof(Value));
  if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), part.data(), values.size() * sizeof(Value));
  return values;
}

}  // namespace muster
