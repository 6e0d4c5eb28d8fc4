#pragma once

// Included before any Highway header, by files named *_kernels.cpp.

// Always compile the scalar fallback, whatever the compiler's baseline.
#define HWY_COMPILE_ALL_ATTAINABLE
// On x86 that leaves AVX2, SSE4 and scalar: the targets whose bits the tests compare. Bits 0 to 8 are AVX-512.
// Targets of unknown width are off too, since their vectors cannot be kept in arrays.
#define HWY_DISABLED_TARGETS (0x1FFLL | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// Every ARM64 processor has the NEON that the kernels use. This stops Highway from asking for AES as well, by a target
// attribute that GCC withholds from the implicit constructors of structs of vectors.
#if defined(__aarch64__) && !defined(TOOLCHAIN_MISS_SYS_AUXV_H)
#define TOOLCHAIN_MISS_SYS_AUXV_H
#endif

/// The kernel `name`, exported with HWY_EXPORT: the best for this processor, or the scalar one unless `simd`.
#define MUSTER_KERNEL(name, simd) ((simd) ? HWY_DYNAMIC_DISPATCH(name) : HWY_CHOOSE_FALLBACK(name))
