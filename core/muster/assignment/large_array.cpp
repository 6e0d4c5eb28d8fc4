#include "muster/assignment/large_array.hpp"

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace muster {

void prefer_large_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t kLargePage = std::size_t{2} << 20;
  if (std::align(kLargePage, kLargePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kLargePage, MADV_HUGEPAGE);
#endif
}

}  // namespace muster
