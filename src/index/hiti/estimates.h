// A*'s estimate. The paper takes the straight line to the end, which most cost columns do not obey. Here a
// cell stores true lower bounds after its trees. The boundary of each child is cut into groups of neighbours,
// and a row holds every vertex's distance, within the cell, to the nearest vertex of one group:
//
//     group count | each group's first vertex | to the boundary | from the boundary | to group 0 | to group 1
//     ...
//
// The numbers are floats, rounded down. Low cells have no such rows, nor has any cell of release 0.1.0.
#pragma once

#include <optional>

#include "index/hiti/cell_search.h"

namespace roadnet::hiti {

// The rows for a cell that is being built; nothing if they would outweigh its matrices. `apart` gives for
// each vertex the level of the lowest cell that also holds the vertex before it.
ByteWriter build_estimates(ChunkStore& store, Bytes contents, std::span<const uint32_t> apart);

class Estimates {
 public:
  // Nothing if the cell has none.
  static std::optional<Estimates> of(ChunkStore& store, const Cell& cell);

  uint64_t bytes() const { return row_offset(kFirstGroupRow + group_firsts_.size()) - offset_; }
  // For each vertex, a lower bound on the cost to an end. Ends that are not among the `targets` cost
  // `elsewhere` or more once the cell is left.
  std::vector<Cost> to_ends(std::span<const Goal::Target> targets, Cost elsewhere);
  // The same from a start, for routes that come into the cell at a cost of `outside` or more.
  std::vector<Cost> from_outside(Cost outside);
  uint64_t numbers_read() const { return numbers_read_; }

 private:
  enum Row : uint32_t { kToBoundaryRow, kFromBoundaryRow, kFirstGroupRow };

  Estimates(ChunkStore& store, const Cell& cell);
  uint64_t row_offset(uint64_t row) const {
    return offset_ + (1 + group_firsts_.size() + row * cell_.head().vertices) * sizeof(float);
  }
  void take_row(uint64_t row, Cost weight, std::vector<Cost>& estimates);

  const Cell& cell_;
  BlobReader blob_;
  uint64_t offset_;
  std::vector<Vertex> group_firsts_;
  uint64_t numbers_read_ = 0;
};

}  // namespace roadnet::hiti
