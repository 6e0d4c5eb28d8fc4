#include "muster/base/executor.hpp"

#ifdef MUSTER_WITH_TBB
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#else
#include "muster/base/thread_pool.hpp"
#endif

#include <algorithm>

#include "muster/base/simd.hpp"
// After simd.hpp, which chooses the targets.
#include <hwy/targets.h>

namespace muster {

std::string instruction_set(bool simd) {
  const auto usable = hwy::SupportedTargets() & HWY_TARGETS & ~(HWY_SCALAR | HWY_EMU128);
  return simd && usable != 0 ? hwy::TargetName(usable & -usable) : "scalar";
}

#ifdef MUSTER_WITH_TBB
struct Executor::Arena : tbb::task_arena {
  explicit Arena(int threads) : tbb::task_arena(std::min(threads, tbb::info::default_concurrency())) {}

  template <class Job>
  void run(std::size_t pieces, const Job& job) {
    execute([&] { tbb::parallel_for(std::size_t{0}, pieces, job); });
  }
};
#else
struct Executor::Arena : ThreadPool {
  explicit Arena(int threads) : ThreadPool(std::min(threads, static_cast<int>(std::thread::hardware_concurrency()))) {}
};
#endif

Executor::Executor(Execution execution) : execution_(execution) {
  // Asking the processor what it supports is slow, and must not be timed as part of whichever kernel runs first.
  if (!hwy::GetChosenTarget().IsInitialized()) hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  if (execution.threads > 1) arena_ = std::make_unique<Arena>(execution.threads);
}

Executor& Executor::operator=(const Executor& other) {
  if (other.threads() != threads()) arena_ = other.threads() > 1 ? std::make_unique<Arena>(other.threads()) : nullptr;
  execution_ = other.execution_;
  return *this;
}

Executor::~Executor() = default;

void Executor::run(std::size_t count, std::size_t chunk, const void* body, Call call) const {
  const std::size_t pieces = (count + chunk - 1) / chunk;
  const auto run_piece = [&](std::size_t piece) { call(body, piece * chunk, std::min(count, (piece + 1) * chunk)); };
  if (arena_ && pieces > 1) {
    arena_->run(pieces, run_piece);
  } else {
    for (std::size_t piece = 0; piece < pieces; ++piece) run_piece(piece);
  }
}

}  // namespace muster
