#pragma once

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "base/types.h"

namespace roadnet {

// A 4-ary heap. Costs are never negative, so their bits compare as integers, and the least child is chosen
// without a branch. Unused keys are the greatest.
class VertexQueue {
 public:
  bool empty() const { return size_ == 0; }
  Cost least() const { return empty() ? kInfinity : std::bit_cast<Cost>(keys_[0]); }

  // kNoVertex if it is empty.
  Vertex front() const { return empty() ? kNoVertex : vertices_[0]; }

  void push(Cost cost, Vertex vertex) {
    if (size_ + kArity >= keys_.size()) [[unlikely]] {
      keys_.resize(2 * keys_.size() + 64, kUnused);
      vertices_.resize(keys_.size());
    }
    const auto key = std::bit_cast<uint64_t>(cost);
    size_t hole = size_++;
    for (; hole > 0 && key < keys_[(hole - 1) / kArity]; hole = (hole - 1) / kArity)
      move((hole - 1) / kArity, hole);
    keys_[hole] = key;
    vertices_[hole] = vertex;
  }

  Vertex pop() {
    const Vertex nearest = vertices_[0];
    const size_t size = --size_;
    uint64_t* keys = keys_.data();
    Vertex* vertices = vertices_.data();
    const uint64_t last = keys[size];
    size_t hole = 0;
    for (size_t first = 1; first < size; first = hole * kArity + 1) {
      const uint64_t left = std::min(keys[first], keys[first + 1]);
      const uint64_t right = std::min(keys[first + 2], keys[first + 3]);
      const size_t in_left = keys[first + 1] < keys[first] ? 1 : 0;
      const size_t in_right = keys[first + 3] < keys[first + 2] ? 3 : 2;
      const size_t child = first + in_left + ((in_right - in_left) & -static_cast<size_t>(right < left));
      const uint64_t least = std::min(left, right);
      if (least >= last) break;
      keys[hole] = least;
      vertices[hole] = vertices[child];
      hole = child;
    }
    keys[hole] = last;
    vertices[hole] = vertices[size];
    keys[size] = kUnused;
    return nearest;
  }

  void clear() { std::fill_n(keys_.begin(), std::exchange(size_, 0), kUnused); }

 private:
  static constexpr size_t kArity = 4;
  static constexpr uint64_t kUnused = UINT64_MAX;

  void move(size_t from, size_t to) {
    keys_[to] = keys_[from];
    vertices_[to] = vertices_[from];
  }

  std::vector<uint64_t> keys_;
  std::vector<Vertex> vertices_;
  size_t size_ = 0;
};

}  // namespace roadnet
