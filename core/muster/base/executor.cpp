#include "muster/base/executor.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "muster/base/simd.hpp"
// After simd.hpp, which chooses the targets.
#include <hwy/targets.h>

namespace muster {

std::string instruction_set(bool simd) {
  const auto usable = hwy::SupportedTargets() & HWY_TARGETS & ~(HWY_SCALAR | HWY_EMU128);
  return simd && usable != 0 ? hwy::TargetName(usable & -usable) : "scalar";
}

struct Executor::Arena : tbb::task_arena {
  using tbb::task_arena::task_arena;
};

Executor::Executor(Execution execution) : execution_(execution) {
  // Asking the processor what it supports is slow, and must not be timed as part of whichever kernel runs first.
  if (!hwy::GetChosenTarget().IsInitialized()) hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  if (execution.threads > 1) {
    arena_ = std::make_unique<Arena>(std::min(execution.threads, tbb::info::default_concurrency()));
  }
}

Executor::~Executor() = default;

void Executor::run(std::size_t count, std::size_t chunk, const void* body, Call call) const {
  const std::size_t pieces = (count + chunk - 1) / chunk;
  const auto run_piece = [&](std::size_t piece) { call(body, piece * chunk, std::min(count, (piece + 1) * chunk)); };
  if (arena_ && pieces > 1) {
    arena_->execute([&] { tbb::parallel_for(std::size_t{0}, pieces, run_piece); });
  } else {
    for (std::size_t piece = 0; piece < pieces; ++piece) run_piece(piece);
  }
}

}  // namespace muster
