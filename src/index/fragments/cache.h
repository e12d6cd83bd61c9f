// The fragments and matrices that one call has read.
#pragma once

#include <deque>
#include <list>
#include <memory>

#include "index/fragments/format.h"

namespace roadnet::fragments {

struct OpenFragment {
  uint32_t number;
  Fragment fragment;
  LocalArcs arcs;

  OpenFragment(const Stored& stored, uint32_t fragment_number, std::span<const EdgeId> avoided)
      : number(fragment_number), fragment(Fragment::read(stored, number)), arcs(fragment.graph, avoided) {}
};

class Cache {
 public:
  Cache(const Stored& stored, std::span<const EdgeId> avoided) : stored_(stored), avoided_(avoided) {}

  // A batch comes back to its fragments. A single query does not, and keeping more would only slow it.
  void keep_fragments(size_t count) { capacity_ = count; }
  bool holds(uint32_t number) const {
    return std::ranges::any_of(fragments_, [&](const auto& open) { return open->number == number; });
  }

  // Makes it the last to be dropped. False if it is not held.
  bool touch(uint32_t number) {
    const auto found = std::ranges::find(fragments_, number, &OpenFragment::number);
    if (found == fragments_.end()) return false;
    fragments_.splice(fragments_.begin(), fragments_, found);
    return true;
  }

  std::shared_ptr<const OpenFragment> fragment(uint32_t number) {
    if (!touch(number)) {
      if (fragments_.size() >= capacity_) fragments_.pop_back();
      fragments_.push_front(std::make_shared<OpenFragment>(stored_, number, avoided_));
      ++fragments_read;
    }
    return fragments_.front();
  }

  // Valid until the next call.
  const Matrix& matrix(uint32_t number) {
    if (number < by_fragment_.size() && by_fragment_[number] != nullptr) return *by_fragment_[number];
    if (cells_ > kMostCells) {
      matrices_.clear();
      by_fragment_.clear();
      cells_ = 0;
    }
    const Matrix& read = matrices_.emplace_back(Matrix::read(stored_, number));
    by_fragment_.resize(std::max<size_t>(by_fragment_.size(), number + 1));
    by_fragment_[number] = &read;
    cells_ += read.costs.size();
    ++matrices_read;
    return read;
  }

  uint64_t fragments_read = 0;
  uint64_t matrices_read = 0;

 private:
  static constexpr size_t kMostCells = 2 << 20;

  const Stored& stored_;
  std::span<const EdgeId> avoided_;
  size_t capacity_ = 2;
  std::list<std::shared_ptr<const OpenFragment>> fragments_;  // the latest first
  std::deque<Matrix> matrices_;
  std::vector<const Matrix*> by_fragment_;
  size_t cells_ = 0;
};

}  // namespace roadnet::fragments
