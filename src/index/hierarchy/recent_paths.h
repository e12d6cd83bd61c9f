// The paths that a long statement unpacked last, and where in them each shortcut lies. Routes share the main
// roads, so most of the next path can be copied from here.
//
// The steps are a ring, and a stretch is known until the ring has come round to it or another takes its slot.
#pragma once

#include <optional>
#include <span>
#include <utility>

#include "base/large_vector.h"
#include "base/prefetch.h"
#include "graph/edge.h"

namespace roadnet::hierarchy {

class RecentPaths {
 public:
  // Shorter ones are as quick to unpack again.
  static constexpr uint32_t kFewestSteps = 3;

  struct Stretch {
    uint64_t key;    // never 0
    uint32_t first;  // counts all the steps that the ring has taken
    uint32_t count;
    VertexPair ends;
  };

  // A ring of more steps than the graph has edges would hold the same roads many times.
  RecentPaths(size_t bytes, uint64_t edges)
      : size_(static_cast<uint32_t>(
            std::min<uint64_t>(std::min(bytes, kMostBytes) / kBytesForAStep, edges + kLeastSteps))),
        steps_(size_),
        stretches_(size_ / kStepsForASlot + 1) {}

  void prefetch(uint64_t key) const { prefetch_line(&stretches_[slot_of(key)]); }
  // Null if it is not known. Valid until the next path is added.
  const Stretch* find(uint64_t key) const {
    const Stretch& stretch = stretches_[slot_of(key)];
    return stretch.key == key && taken_ - stretch.first <= size_ ? &stretch : nullptr;
  }
  std::span<const PathStep> steps_of(const Stretch& stretch) const {
    return {steps_.data() + stretch.first % size_, stretch.count};
  }

  // Returns the `first` of its first step; nothing if it would crowd out the others.
  std::optional<uint32_t> add(std::span<const PathStep> path) {
    if (path.size() > size_ / 2) return std::nullopt;
    if (taken_ > INT32_MAX) {
      std::ranges::fill(stretches_, Stretch{});
      taken_ = 0;
    }
    if (const uint32_t room = size_ - taken_ % size_; path.size() > room) taken_ += room;
    std::ranges::copy(path, steps_.data() + taken_ % size_);
    return std::exchange(taken_, taken_ + static_cast<uint32_t>(path.size()));
  }
  void remember(const Stretch& stretch) {
    assert(stretch.key != 0 && stretch.first + stretch.count <= taken_);
    stretches_[slot_of(stretch.key)] = stretch;
  }

 private:
  static constexpr size_t kMostBytes = size_t{16} << 20;
  static constexpr uint32_t kLeastSteps = 20'000;
  static constexpr uint32_t kStepsForASlot = 4;
  static constexpr size_t kBytesForAStep = sizeof(PathStep) + sizeof(Stretch) / kStepsForASlot;

  uint32_t slot_of(uint64_t key) const { return hash_below(key, static_cast<uint32_t>(stretches_.size())); }

  uint32_t size_;
  uint32_t taken_ = 0;
  LargeArray<PathStep> steps_;
  LargeVector<Stretch> stretches_;
};

}  // namespace roadnet::hierarchy
