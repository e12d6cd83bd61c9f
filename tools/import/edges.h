#pragma once

#include <functional>

#include "import/map.h"

namespace roadnet::import {

// Cuts the ways into edges at shared nodes and barriers, and drops the stretches whose nodes the file lacks.
void cut_edges(Map& map);

// The numbers of the ways that have edges, by a key and then by their ids.
std::vector<uint32_t> ways_in_order(const Map& map, const std::function<int64_t(const Way&)>& key_of);

// The edges that end at each node. A loop is listed once.
class Incidence {
 public:
  explicit Incidence(const Map& map);

  std::span<const EdgeIndex> at(NodeIndex node) const {
    return std::span(edges_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

 private:
  std::vector<uint32_t> starts_;
  std::vector<EdgeIndex> edges_;
};

}  // namespace roadnet::import
