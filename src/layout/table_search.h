// A search whose edges arrive as it asks for them, with an optional limit on a second total.
#pragma once

#include <deque>
#include <functional>

#include "graph/edge.h"
#include "graph/id_map.h"
#include "graph/tree.h"
#include "graph/vertex_queue.h"
#include "turns/movements.h"

namespace roadnet::layout {

// One direction of a row. With turns, one that the caller has closed is given too, at an infinite cost: it
// keeps its junction from being a dead end.
struct TableArc {
  VertexId from;
  VertexId to;
  EdgeId edge;
  Cost cost;
  double spend;
  bool backwards = false;  // only round a loop
  bool is_one_way = false;
};

class TableSearch {
 public:
  // `fetch` calls add for the arcs that leave a vertex. It may add all arcs instead, and then returns true.
  using Fetch = std::function<bool(VertexId, TableSearch&)>;

  // `turns` may be null. The arcs have weights by the `pricing`, and the results have costs.
  TableSearch(Fetch fetch, Movements* turns, const Pricing& pricing, VertexId start, double budget,
              uint64_t memory_limit);

  void add(const TableArc& arc);
  // Whether so many more arcs would leave half the memory for labels.
  bool has_room_for(uint64_t arcs) const;

  // The cheapest path within the budget; empty if there is none.
  Path path_to(VertexId end);
  void tree(Cost max_cost, const TreeSink& sink);

 private:
  static constexpr uint32_t kNone = (1U << 30) - 1;

  struct Arc {
    EdgeId edge;
    Cost cost;
    double spend;
    Vertex head;
    uint32_t next : 30;
    uint32_t backwards : 1;
    uint32_t is_one_way : 1;
  };
  // A path. A state has several if a dearer one spends less.
  struct Label {
    Cost cost;
    double spent;
    Cost step;  // of its last edge, with the turn into it
    Vertex vertex;
    uint32_t state;
    uint32_t previous;
    uint32_t arc;
  };
  struct Node {
    VertexId id;
    uint32_t first_arc = kNone;
    bool is_fetched = false;
  };
  // Labels compete within a state: a vertex, or with turns an arc and its history.
  struct StateLabels {
    double least_spent = kInfinity;  // by its settled labels
    uint32_t cheapest = kNone;       // of all its labels
    uint32_t history = 0;
  };

  Vertex number(VertexId id);
  uint64_t bytes_used() const;
  void check_memory() const;
  void offer(const Label& label);
  uint32_t settle_next(Cost max_cost);
  void expand(uint32_t number);
  void take_turns(uint32_t number);
  uint32_t state_of(uint32_t arc, uint32_t history);

  Fetch fetch_;
  Movements* turns_;
  Pricing pricing_;
  bool has_all_arcs_ = false;
  double budget_;
  uint64_t memory_limit_;
  IdMap numbers_;
  std::deque<Node> nodes_;
  std::deque<StateLabels> states_;
  IdMap state_numbers_;
  std::vector<Way> exits_;
  std::deque<Arc> arcs_;
  std::deque<Label> labels_;
  VertexQueue queue_;
  std::vector<std::pair<EdgeId, uint32_t>> sorted_;
  uint64_t steps_ = 0;
};

}  // namespace roadnet::layout
