#include "muster/lab/sweep/host.hpp"

#include <fmt/format.h>

#include <csignal>

#include "muster/base/compiler.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/platform/sha256.hpp"

namespace muster {
namespace {

volatile std::sig_atomic_t interrupt_flag = 0;

void raise_interrupt_flag(int /*signal*/) { interrupt_flag = 1; }

Literal program_hash() {
  const std::string hash = sha256_of_file(own_program());
  return hash.empty() ? Literal() : Literal{hash.substr(0, 16), true};
}

}  // namespace

Facts machine_facts() {
  const Machine machine = this_machine();
  return {{"cpu", {machine.processor, true}},
          {"cores", {std::to_string(machine.cores)}},
          {"system", {machine.system, true}},
          {"host_hash", {fmt::format("{:016x}", hash_of_text(machine.host_name)), true}}};
}

Facts build_facts(std::string_view version) {
  return {{"version", {std::string(version), true}},
          {"compiler", {compiler_name(), true}},
          {"optimised", {is_optimised() ? "true" : "false"}},
          {"program_hash", program_hash()}};
}

InterruptGuard::InterruptGuard()
    : on_interrupt_(std::signal(SIGINT, raise_interrupt_flag)),
      on_terminate_(std::signal(SIGTERM, raise_interrupt_flag)) {}

InterruptGuard::~InterruptGuard() {
  std::signal(SIGINT, on_interrupt_);
  std::signal(SIGTERM, on_terminate_);
}

bool InterruptGuard::interrupted() { return interrupt_flag != 0; }

}  // namespace muster
