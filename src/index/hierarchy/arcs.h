// One set of costs for a block's arcs in memory, and its way to and from the stored format.
#pragma once

#include "index/hierarchy/block.h"
#include "index/hierarchy/vias.h"

namespace roadnet::hierarchy {

// By the arcs' numbers.
template <class T>
struct UpAndDown {
  std::vector<T> up;
  std::vector<T> down;

  void assign(size_t count, T value) {
    up.assign(count, value);
    down.assign(count, value);
  }
  std::vector<T>& operator[](Direction direction) { return direction == Direction::kForward ? up : down; }
  const std::vector<T>& operator[](Direction direction) const {
    return direction == Direction::kForward ? up : down;
  }
  bool operator==(const UpAndDown&) const = default;
};

using ArcCosts = UpAndDown<Cost>;
// That of an arc without a path is nothing.
using ArcVias = UpAndDown<Via>;

ArcCosts read_costs(const Stored& stored, uint32_t block, const BlockHeader& header);
ArcVias read_vias(const Stored& stored, uint32_t block, bool is_directed, const ArcCosts& costs);

class ArcWriter {
 public:
  // With `keeps_others`, the blocks that it is not given keep what is stored.
  ArcWriter(Stored& stored, bool is_directed, bool keeps_others);

  void write_costs(uint32_t block, const ArcCosts& costs);
  void write_vias(uint32_t block, const ArcCosts& costs, const ArcVias& vias);
  // For a block whose costs are stored already.
  void set_coding(uint32_t block, Coding coding);
  // Sets stored.costs_header.coding, but leaves storing that header to the caller.
  void finish();

 private:
  Stored& stored_;
  bool is_directed_;
  std::vector<Coding> codings_;
  std::vector<Via> vias_;
  std::vector<float> floats_;
};

// Marks the costs as those of the graph.
void seal_costs(Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::hierarchy
