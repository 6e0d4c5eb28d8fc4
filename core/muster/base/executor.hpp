#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace muster {

/// How work is run. Neither setting changes a bit of any result.
struct Execution {
  int threads = 1;
  bool simd = true;  ///< False forces scalar code.
};

/// The instruction set that kernels use on this machine, such as "AVX2" or "scalar".
std::string instruction_set(bool simd);

/// Spreads loops over threads.
class Executor {
 public:
  explicit Executor(Execution execution = {});
  /// Has threads of its own.
  Executor(const Executor& other) : Executor(other.execution_) {}
  Executor& operator=(const Executor& other);
  ~Executor();

  Execution execution() const { return execution_; }
  int threads() const { return execution_.threads; }
  bool simd() const { return execution_.simd; }

  /// Calls `body(begin, end)` on [0, chunk), [chunk, 2 chunk), ... up to `count`, in any order. The pieces are the
  /// same for every thread count, so results kept by piece (`begin / chunk`) can be joined in a fixed order.
  template <class Body>
  void for_chunks(std::size_t count, std::size_t chunk, const Body& body) const {
    run(count, chunk, &body, [](const void* erased, std::size_t begin, std::size_t end) {
      (*static_cast<const Body*>(erased))(begin, end);
    });
  }

 private:
  using Call = void (*)(const void*, std::size_t, std::size_t);
  void run(std::size_t count, std::size_t chunk, const void* body, Call call) const;

  struct Arena;
  Execution execution_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace muster
