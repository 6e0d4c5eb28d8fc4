#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace muster {

/// The Executor's threads in a build without oneTBB.
class ThreadPool {
 public:
  using Job = std::function<void(std::size_t piece)>;

  /// The caller's thread is one of `threads`.
  explicit ThreadPool(int threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// Returns when all pieces are done, or throws what one of them threw. A call during another is not shared out.
  void run(std::size_t pieces, const Job& job);

 private:
  void serve();
  void take_pieces();

  std::mutex mutex_;
  std::condition_variable begun_;
  std::condition_variable ended_;
  const Job* job_ = nullptr;
  std::size_t pieces_ = 0;
  std::atomic<std::size_t> next_piece_ = 0;
  std::atomic<bool> running_ = false;
  std::uint64_t round_ = 0;
  int helping_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> helpers_;
};

}  // namespace muster
