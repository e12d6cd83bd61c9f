// A search whose edges arrive as it asks for them, with an optional limit on a second total.
#pragma once

#include <deque>
#include <functional>

#include "graph/edge.h"
#include "graph/id_map.h"
#include "graph/tree.h"
#include "graph/vertex_queue.h"

namespace roadnet::layout {

// One open direction of a row.
struct TableArc {
  VertexId from;
  VertexId to;
  EdgeId edge;
  Cost cost;
  double spend;
};

class TableSearch {
 public:
  // `fetch` calls add for the arcs that leave a vertex. It may add all arcs instead, and then returns true.
  using Fetch = std::function<bool(VertexId, TableSearch&)>;

  TableSearch(Fetch fetch, VertexId start, double budget, uint64_t memory_limit);

  void add(const TableArc& arc);
  // Whether so many more arcs would leave half the memory for labels.
  bool has_room_for(uint64_t arcs) const;

  // The cheapest path within the budget; empty if there is none.
  Path path_to(VertexId end);
  void tree(Cost max_cost, const TreeSink& sink);

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Arc {
    EdgeId edge;
    Cost cost;
    double spend;
    Vertex head;
    uint32_t next;
  };
  // A path. A vertex has several if a dearer one spends less.
  struct Label {
    Cost cost;
    double spent;
    Vertex vertex;
    uint32_t previous;
    uint32_t arc;
  };
  struct Node {
    VertexId id;
    double least_spent = kInfinity;  // by its settled labels
    uint32_t cheapest = kNone;       // of all its labels
    uint32_t first_arc = kNone;
    bool is_fetched = false;
  };

  Vertex number(VertexId id);
  uint64_t bytes_used() const;
  void check_memory() const;
  void offer(const Label& label);
  uint32_t settle_next(Cost max_cost);
  void expand(uint32_t number);

  Fetch fetch_;
  bool has_all_arcs_ = false;
  double budget_;
  uint64_t memory_limit_;
  IdMap numbers_;
  std::deque<Node> nodes_;
  std::deque<Arc> arcs_;
  std::deque<Label> labels_;
  VertexQueue queue_;
  std::vector<std::pair<EdgeId, uint32_t>> sorted_;
  uint64_t steps_ = 0;
};

}  // namespace roadnet::layout
