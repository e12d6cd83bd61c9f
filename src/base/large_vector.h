// For arrays as long as the graph. Their page faults would cost more than a sweep over them, so they ask for
// huge pages; they also start on a cache line.
#pragma once

#include <sys/mman.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <memory>
#include <new>
#include <vector>

namespace roadnet {

inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kAnyPageSize = 64 << 10;
  if (std::align(kAnyPageSize, kAnyPageSize, memory, bytes) != nullptr) {
    madvise(memory, bytes / kAnyPageSize * kAnyPageSize, MADV_HUGEPAGE);
  }
#endif
}

// The C library keeps freed arrays of up to 32 MB for later use, and those of one phase of a build would add
// to the peak of the next.
inline void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

// For a plain vector that is about to be filled.
template <class T>
void reserve_large(std::vector<T>& values, size_t count) {
  values.reserve(count);
  if (count * sizeof(T) >= size_t{4} << 20) prefer_huge_pages(values.data(), count * sizeof(T));
}

template <class T>
struct LargeAllocator {
  using value_type = T;
  static constexpr size_t kHugePage = size_t{2} << 20;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  static bool is_huge(size_t count) { return count * sizeof(T) > kHugePage / 4; }
  static std::align_val_t alignment(size_t count) {
    return std::align_val_t{is_huge(count) ? kHugePage : 64};
  }

  T* allocate(size_t count) {
    const auto unit = static_cast<size_t>(alignment(count));
    const size_t bytes = (count * sizeof(T) + unit - 1) / unit * unit;
    void* memory = ::operator new(bytes, alignment(count));
    if (is_huge(count)) prefer_huge_pages(memory, bytes);
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, size_t count) { ::operator delete(memory, alignment(count)); }
  bool operator==(const LargeAllocator&) const = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

// It is not cleared, so only the memory that is used is touched.
template <class T>
class LargeArray {
 public:
  explicit LargeArray(size_t size) : size_(size), items_(LargeAllocator<T>().allocate(size)) {}
  LargeArray(const LargeArray&) = delete;
  LargeArray& operator=(const LargeArray&) = delete;
  ~LargeArray() { LargeAllocator<T>().deallocate(items_, size_); }

  T* data() const { return items_; }

 private:
  size_t size_;
  T* items_;
};

}  // namespace roadnet
