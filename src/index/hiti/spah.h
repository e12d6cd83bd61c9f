// SPAH: both ends climb, a cell at a time, to their lowest common cell and meet there. A shorter route may
// leave that cell, so they go on upwards until the ways out and back in alone cost too much. Where the
// two sides meet, and above, the searches are A* by the cells' estimates.
//
// There may be several starts and ends. All climb a level at a time, and those of one side that come into the
// same cell share its search and go on as one. So no cell is searched twice in one direction.
//
// A server runs it from the leaves to the top of a shard, and any server from there to the root.
#pragma once

#include <optional>

#include "index/hiti/cell_search.h"

namespace roadnet::hiti {

// A start or an end. The chains of one run all finish in the same cell, its top.
struct End {
  CellChain chain;             // empty if this end lies elsewhere
  std::vector<Cost> costs{0};  // at the boundary of the first cell's child; none if it need not be searched
};

// A route in the order of travel, from a start to an end.
struct Skeleton {
  // Where it meets one of them.
  struct Tip {
    uint32_t end = 0;       // which, in the order that they were given
    uint32_t boundary = 0;  // and at which of its costs
  };

  Tip first;
  Tip last;
  std::vector<Piece> pieces;
};

// The costs at consecutive vertices of a cell.
struct CellCosts {
  uint32_t cell;  // its serial
  Vertex first;
  std::vector<Cost> costs;
};
// What one side finds in the cells above it: from the starts, the costs at all their vertices; to the ends,
// those at the boundaries of the children that hold them.
using Climb = std::vector<CellCosts>;

class Spah {
 public:
  enum Wanted { kRoute, kBoundariesToo };

  explicit Spah(ChunkStore& store) : store_(store) {}

  // The least of `known` and of the routes within the top cell.
  Cost run(std::vector<End> starts, std::vector<End> ends, Wanted wanted, Cost known = kInfinity);
  bool has_met() const { return meeting_.has_value(); }
  Skeleton route();
  // One side climbs to the top, with no other to meet.
  Climb climb_alone(Direction direction, std::vector<End> ends);

  // Between a side's ends and the top cell's boundary. Where a route that way cannot be the best they may be
  // too high, or none.
  const std::vector<Cost>& boundary_costs(Direction direction) { return side(direction).stages.back().costs; }
  // Only the tip on that side is set.
  Skeleton route_at_boundary(Direction direction, uint32_t number);
  SearchCounters counters() const { return counters_; }

 private:
  // A given end, or the search of a cell that holds some.
  struct Stage {
    std::span<const EnclosingCell> above;  // the cells that it has yet to climb
    std::vector<Cost> costs;               // at its boundary
    std::optional<CellSearch> search{};
    bool has_climbed = false;

    // `height` counts cells up to the top, which has 1.
    bool waits_at(size_t height) const { return !has_climbed && above.size() == height; }
    bool waits_for(CellRef cell, size_t height) const {
      return waits_at(height) && above.front().cell == cell;
    }
  };
  struct Side {
    std::vector<End> ends;
    std::vector<Stage> stages;  // the ends come first

    void restart(std::vector<End> given);
    size_t height() const;
    std::vector<CellRef> cells_at(size_t height) const;
    Cost least_cost() const;
  };
  // Where the best route passes from one side to the other.
  struct Meeting {
    size_t forward_stage;
    Vertex vertex;  // in that stage's cell
  };

  Side& side(Direction direction) { return sides_.at(static_cast<size_t>(direction)); }
  void aim(CellSearch& search, Direction direction, Goal& goal, Cost elsewhere);
  void climb(CellSearch search, Direction direction, size_t height, Goal& goal);
  Cost climb_forward(CellRef cell, size_t height, Cost known);
  void climb_backward(CellRef cell, size_t height, Cost known);
  Skeleton::Tip descend_into_child(Direction direction, const Cell& cell, Vertex vertex,
                                   std::vector<Piece>& pieces);
  Skeleton::Tip descend(Direction direction, size_t stage, Vertex vertex, std::vector<Piece>& pieces);
  Skeleton::Tip descend_from_boundary(Direction direction, size_t stage, uint32_t number,
                                      std::vector<Piece>& pieces);

  ChunkStore& store_;
  std::array<Side, 2> sides_;
  std::optional<Meeting> meeting_;
  SearchCounters counters_;
};

}  // namespace roadnet::hiti
