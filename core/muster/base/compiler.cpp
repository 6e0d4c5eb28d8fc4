#include "muster/base/compiler.hpp"

#include <fmt/format.h>

#include <memory>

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

std::string compiler_name() {
#if defined(__clang__)
  return fmt::format("Clang {}.{}", __clang_major__, __clang_minor__);
#elif defined(__GNUC__)
  return fmt::format("GCC {}.{}", __GNUC__, __GNUC_MINOR__);
#elif defined(_MSC_VER)
  return fmt::format("MSVC {}.{}", _MSC_VER / 100, _MSC_VER % 100);
#else
  return "unknown";
#endif
}

bool is_optimised() {
#if defined(__OPTIMIZE__) || (defined(_MSC_VER) && defined(NDEBUG))
  return true;
#else
  return false;
#endif
}

}  // namespace muster
