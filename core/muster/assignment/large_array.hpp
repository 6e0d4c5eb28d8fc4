#pragma once

#include <cstddef>
#include <memory>

#include "muster/base/compiler.hpp"

namespace muster {

/// Plain data that is left unset, so that what is never written costs nothing.
template <class Item>
class LargeArray {
 public:
  explicit LargeArray(std::size_t count) : items_(new Item[count]) {
    prefer_large_pages(items_.get(), count * sizeof(Item));
  }

  Item& operator[](std::size_t index) { return items_[index]; }
  const Item& operator[](std::size_t index) const { return items_[index]; }

 private:
  std::unique_ptr<Item[]> items_;
};

}  // namespace muster
