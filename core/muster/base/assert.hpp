#pragma once

#include <cstdio>
#include <cstdlib>

/// States an invariant. Checked where MUSTER_ASSERTS is defined, as in sanitizer and debug builds; never for input.
#ifdef MUSTER_ASSERTS
#define MUSTER_ASSERT(condition) ((condition) ? void() : ::muster::fail_assertion(#condition, __FILE__, __LINE__))
#else
#define MUSTER_ASSERT(condition) (true ? void() : void(static_cast<bool>(condition)))
#endif

namespace muster {

[[noreturn]] inline void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace muster
