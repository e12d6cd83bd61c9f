// METIS takes over signals, may call exit and cannot be cancelled, so it only ever runs in child processes.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace roadnet {

// Zeroed memory that child processes share with their parent.
class SharedMemory {
 public:
  explicit SharedMemory(size_t bytes);
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  template <class T>
  std::span<T> as() const {
    return {static_cast<T*>(memory_), bytes_ / sizeof(T)};
  }

 private:
  size_t bytes_;
  void* memory_;
};

// Runs task(0) to task(count - 1) in up to `workers` child processes; only what they write to SharedMemory
// comes back. Meanwhile it calls waiting(tasks finished) every few milliseconds; if that throws, the children
// are killed.
void run_isolated(size_t count, unsigned workers, const std::function<void(size_t)>& task,
                  const std::function<void(size_t)>& waiting);

}  // namespace roadnet
