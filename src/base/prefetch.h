#pragma once

namespace roadnet {

// Asks the processor for a cache line. GCC takes a function that only prefetches for one without effects, and
// drops the calls to it; the empty statement keeps them.
template <bool kToWrite = false>
[[gnu::always_inline]] inline void prefetch_line(const void* address) {
  __builtin_prefetch(address, kToWrite ? 1 : 0);
  asm volatile("");
}

}  // namespace roadnet
