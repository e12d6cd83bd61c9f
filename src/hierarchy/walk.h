// The search from one vertex up to its root, on which every query of the hierarchy rests.
#pragma once

#include <span>
#include <vector>

#include "base/min_plus.h"
#include "hierarchy/format.h"

namespace roadnet::hierarchy {

// An arc in one direction of travel.
struct DirectedArc {
  uint32_t block;
  uint32_t arc;
  bool down;
};

class Walk {
 public:
  struct Visit {
    NodeRef ref;
    Node node;
    BlockHeader block;
    size_t front;      // where its distances start
    size_t positions;  // where its borders' positions start
  };

  Walk(const Stored& stored, Direction direction);

  void start(Vertex vertex, NodeRef home);
  // Walks all the way from `vertex`.
  void run(Vertex vertex);

  // Settles the current node's rows and passes their distances on, leaving out rows at `bound` or beyond.
  void relax(Cost bound);
  // Moves to the parent; false at the root.
  bool climb();

  // Lets go of its chunks; what it found stays.
  void release() {
    topology_.release();
    costs_.release();
  }

  const Visit& current() const { return visits_.back(); }
  std::span<const Visit> visits() const { return visits_; }
  std::span<const Cost> front(const Visit& visit) const {
    return {fronts_.data() + visit.front, visit.node.width()};
  }
  const SearchCounters& counters() const { return counters_; }

  // Appends the arcs by which a row of the given visit was reached, from there back to the start.
  void trace(size_t visit, uint32_t row, std::vector<DirectedArc>& arcs);

 private:
  void enter(NodeRef ref);
  template <class Number>
  void relax_as(Cost bound, MinPlusKernels::Relax kernel);
  Cost arc_cost(const Visit& visit, uint32_t arc);

  const Stored& stored_;
  const MinPlusKernels& kernels_ = min_plus();
  Direction direction_;
  BlobReader topology_;
  BlobReader costs_;
  Vertex start_ = kNoVertex;
  std::vector<Visit> visits_;
  std::vector<Cost> fronts_;
  std::vector<Position> positions_;
  SearchCounters counters_;
};

}  // namespace roadnet::hierarchy
