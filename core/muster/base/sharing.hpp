#pragma once

#include <atomic>
#include <memory>

namespace muster {

/// Whether what it points to must be copied before it is changed. Its other owners may be on other threads.
template <class Value>
bool is_shared(const std::shared_ptr<Value>& pointer) {
  const bool shared = pointer.use_count() > 1;
  std::atomic_thread_fence(std::memory_order_acquire);
  return shared;
}

/// Working memory that is no part of its owner's value: a copy starts without it.
template <class Value>
struct Scratch : std::unique_ptr<Value> {
  Scratch() = default;
  Scratch(const Scratch& /*other*/) : std::unique_ptr<Value>() {}
  Scratch(Scratch&&) noexcept = default;
  Scratch& operator=(Scratch other) noexcept {
    this->swap(other);
    return *this;
  }
  ~Scratch() = default;

  /// Made on first use.
  Value& made() {
    if (!*this) this->reset(new Value());
    return **this;
  }
};

}  // namespace muster
