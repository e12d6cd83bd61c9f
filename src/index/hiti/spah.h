// SPAH: both ends climb, a cell at a time, to their lowest common cell and meet there. A shorter route may
// leave that cell, so they go on upwards until the ways out and back in alone cost too much.
//
// A server runs it from the leaves to the top of a shard, and the coordinator from there to the root.
#pragma once

#include "index/hiti/cell_search.h"

namespace roadnet::hiti {

struct End {
  Ladder ladder;               // empty if this end lies elsewhere
  std::vector<Cost> costs{0};  // at the boundary of the first rung's child; none if it need not be searched
};

// In the order of travel, between the boundaries of the two first rungs' children.
struct Skeleton {
  uint32_t first = 0;
  uint32_t last = 0;
  std::vector<Piece> pieces;
};

class Spah {
 public:
  enum Wanted { kRoute, kBoundariesToo };

  explicit Spah(ChunkStore& store) : store_(store) {}

  // The least of `known` and of the routes within the last rung.
  Cost run(End start, End end, Wanted wanted, Cost known = kInfinity);
  bool has_met() const { return met_at_ != kNoVertex; }
  Skeleton route();

  // Between an end and the last rung's boundary. Where a route that way cannot be the best they may be too
  // high, or none.
  const std::vector<Cost>& boundary_costs(Direction direction) { return side(direction).end.costs; }
  std::vector<Piece> route_at_boundary(Direction direction, uint32_t number);
  SearchCounters counters() const { return counters_; }

 private:
  struct Side {
    End end;
    std::vector<CellSearch> searches;
  };

  Side& side(Direction direction) { return sides_.at(static_cast<size_t>(direction)); }
  void climb(Direction direction, Goal& goal);
  uint32_t descend(Direction direction, size_t searches, Vertex vertex, std::vector<Piece>& pieces);
  uint32_t descend_from_boundary(Direction direction, size_t searches, uint32_t number,
                                 std::vector<Piece>& pieces);

  ChunkStore& store_;
  std::array<Side, 2> sides_;
  Vertex met_at_ = kNoVertex;
  std::array<size_t, 2> met_after_{};  // how many searches each side had made
  SearchCounters counters_;
};

}  // namespace roadnet::hiti
