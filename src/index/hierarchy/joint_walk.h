// The walks from eight lists of endpoints at once, each in a lane of the vector instructions. Neighbours
// share all but the smallest nodes of their ways to the root, so each arc is read once for all of them.
#pragma once

#include "base/min_plus.h"
#include "graph/id_map.h"
#include "graph/search.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

class JointWalk {
 public:
  struct Visit {
    NodeRef ref;
    Node node;
    BlockHeader block;
    Coding coding;
    uint32_t parent;  // its visit
    size_t front;
  };

  JointWalk(const Stored& stored, Direction direction);

  // `lanes` picks at most kLanes of the lists.
  void run(const EndpointLists& lists, std::span<const size_t> lanes);

  // Each node after its children.
  std::span<const Visit* const> upwards() const { return upwards_; }
  // Infinite in the lanes that do not pass the node.
  std::span<const LaneCosts> rows(const Visit& visit) const {
    return {&fronts_[visit.front], visit.node.rows};
  }

 private:
  static constexpr uint32_t kNoVisit = UINT32_MAX;

  void list_way(NodeRef home);
  void relax(const Visit& visit);

  const Stored& stored_;
  const MinPlusKernels& kernels_ = min_plus();
  Direction direction_;
  BlobReader topology_;
  BlobReader costs_;
  Codings codings_;
  IdMap numbers_{256};  // of the visits, by node; it also holds those of earlier runs
  std::vector<Visit> visits_;
  std::vector<const Visit*> upwards_;
  std::vector<uint32_t> way_ends_;  // in the visits
  std::vector<NodeRef> homes_;
  size_t width_ = 0;
  LargeVector<LaneCosts> fronts_;
  std::vector<Position> positions_;
};

// The lists from `first` up to `end`, neighbours in the tree side by side.
std::vector<size_t> in_tree_order(const EndpointLists& lists, size_t first, size_t end);

}  // namespace roadnet::hierarchy
