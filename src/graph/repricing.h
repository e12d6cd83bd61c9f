// Gives a stored shape new costs, a group at a time, and notes what changed.
#pragma once

#include "base/monitor.h"
#include "graph/changes.h"
#include "graph/group.h"

namespace roadnet {

// Past this many changes it is quicker to compute all that depends on them than to find out what does.
inline size_t most_changes_to_list(const GraphHeader& header) { return 64 + header.edge_count / 200; }

class Repricing {
 public:
  enum Mode {
    kUpdate,
    kAnew,  // no costs are stored yet
    kCompareOnly
  };

  Repricing(const StoredGraph& graph, Mode mode, GraphChanges& changes)
      : graph_(graph), mode_(mode), changes_(changes), group_(graph.header) {}

  // Each calls price(vertex, its id, half, its costs), which may set those, for every half-edge of the
  // vertices.
  template <class Price>
  void all(Price&& price) {
    const Vertex count = graph_.header.vertex_slots;
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      if (vertex % 65536 == 0) report_progress("storing the costs", vertex, count);
      reprice(vertex, price);
    }
    flush();
  }
  // `vertices` is sorted.
  template <class Price>
  void some(std::span<const Vertex> vertices, Price&& price) {
    assert(mode_ != kAnew);
    for (const Vertex vertex : vertices) reprice(vertex, price);
    flush();
  }

  // Is told of each group's halves before they are priced.
  std::function<void(std::span<const HalfLink>)> look_ahead;

 private:
  template <class Price>
  void reprice(Vertex vertex, Price& price) {
    if (vertex >> shift_ != number_) open(vertex >> shift_);
    const uint32_t place = vertex - (number_ << shift_);
    for (uint32_t i = group_.first[place]; i < group_.first[place + 1]; ++i) {
      const HalfLink& half = group_.halves[i];
      if (half.vacant()) continue;
      const HalfCosts before = costs_[i];
      price(vertex, group_.ids[place], half, costs_[i]);
      if (costs_[i] == before) continue;
      is_dirty_ = true;
      if (changes_.is_wholesale) continue;
      if (half.other >= vertex) note({vertex, half.other});
    }
  }
  void open(uint32_t number);
  void note(EdgeEnds ends);
  void flush();

  const StoredGraph& graph_;
  Mode mode_;
  GraphChanges& changes_;
  uint32_t shift_ = graph_.header.group_shift();
  uint32_t number_ = UINT32_MAX;
  Group group_;
  std::vector<HalfCosts> costs_;
  bool is_dirty_ = false;
};

// What the shape needs before the costs can be those of the rows.
struct Misfits {
  std::vector<EdgeMention> stored;  // edges that have no such row; only if the rows are the whole table
  std::vector<Edge> rows;           // that have no such edge, sorted by id
  std::vector<Vertex> reopened;     // vertices at which a direction was opened or closed
  EdgeId example = 0;               // of one of those, or of an edge that had other costs

  bool empty() const { return stored.empty() && rows.empty(); }
};

enum class RowScope { kSome, kWholeTable };

// Gives each edge the costs of the row with its id and its ends. Refuses a repeated id.
Misfits reprice_edges(const StoredGraph& graph, std::span<const Edge> rows, RowScope scope,
                      Repricing::Mode mode, GraphChanges& changes);

}  // namespace roadnet
