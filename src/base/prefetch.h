#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace roadnet {

// Asks the processor for a cache line. GCC takes a function that only prefetches for one without effects, and
// drops the calls to it; the empty statement keeps them.
template <bool kToWrite = false>
[[gnu::always_inline]] inline void prefetch_line(const void* address) {
  __builtin_prefetch(address, kToWrite ? 1 : 0);
  asm volatile("");
}

// For a read of `length` bytes at `offset`, which may lie outside `bytes`.
[[gnu::always_inline]] inline void prefetch_within(Bytes bytes, size_t offset, size_t length) {
  constexpr size_t kLine = 64;
  constexpr size_t kMostBytes = 32 * kLine;  // the processor's own prefetcher takes over from there
  const size_t end = std::min(offset + std::min(length, kMostBytes), bytes.size());
  for (; offset < end; offset += kLine) prefetch_line(bytes.data() + offset);
  prefetch_line(bytes.data() + end - 1);
}

}  // namespace roadnet
