#pragma once

// Marks a function whose loops gain from wide vectors. It is compiled twice, and the processor picks. No
// multiply-add is fused, so both copies give the same digits. ThreadSanitizer cannot start with such a
// choice.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define TWOSTAGE_WIDE_VECTORS [[gnu::target_clones("avx2", "default")]]
#else
#define TWOSTAGE_WIDE_VECTORS
#endif
