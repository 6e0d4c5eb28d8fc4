#include "muster/base/thread_pool.hpp"

#include <utility>

namespace muster {

ThreadPool::ThreadPool(int threads) {
  for (int i = 1; i < threads; ++i) helpers_.emplace_back([this] { serve(); });
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  begun_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::run(std::size_t pieces, const Job& job) {
  if (running_.exchange(true)) {
    for (std::size_t piece = 0; piece < pieces; ++piece) job(piece);
    return;
  }
  std::unique_lock lock(mutex_);
  job_ = &job;
  pieces_ = pieces;
  next_piece_ = 0;
  ++round_;
  lock.unlock();
  begun_.notify_all();
  take_pieces();

  lock.lock();
  ended_.wait(lock, [this] { return helping_ == 0; });
  job_ = nullptr;  // A helper that wakes late finds nothing to join.
  const std::exception_ptr failure = std::exchange(failure_, nullptr);
  running_ = false;
  if (failure) std::rethrow_exception(failure);
}

void ThreadPool::serve() {
  std::unique_lock lock(mutex_);
  for (std::uint64_t served = 0;;) {
    begun_.wait(lock, [&] { return stopping_ || (job_ != nullptr && round_ != served); });
    if (stopping_) return;
    served = round_;
    ++helping_;
    lock.unlock();
    take_pieces();
    lock.lock();
    if (--helping_ == 0) ended_.notify_one();
  }
}

void ThreadPool::take_pieces() {
  try {
    for (std::size_t piece = next_piece_++; piece < pieces_; piece = next_piece_++) (*job_)(piece);
  } catch (...) {
    next_piece_ = pieces_;
    const std::lock_guard lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
  }
}

}  // namespace muster
