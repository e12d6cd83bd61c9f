// A graph that is held whole in memory: a fragment, a cell, or all of the network on its way into those.
#pragma once

#include "graph/frontier.h"
#include "graph/search.h"
#include "graph/stored_graph.h"
#include "storage/record.h"

namespace roadnet {

struct LocalEdge {
  EdgeId id;
  Vertex source;
  Vertex target;
  Cost cost;
  Cost reverse_cost;

  bool operator==(const LocalEdge&) const = default;
};

struct LocalGraph {
  std::vector<VertexId> ids;
  std::vector<LocalEdge> edges;

  // Numbered as it is stored. An edge's source is its end with the lower number.
  static LocalGraph of(const StoredGraph& graph);
  static LocalGraph parse(RecordParser& record);
  void put(RecordBuilder& record) const;

  Vertex size() const { return static_cast<Vertex>(ids.size()); }
  // kNoVertex if there is none.
  Vertex find(VertexId id) const;
};

// Each vertex's edges. An avoided edge is closed.
class LocalArcs {
 public:
  struct Arc {
    Vertex other;
    uint32_t edge;
    std::array<Cost, 2> costs;  // by Direction
  };

  // `avoided` is sorted.
  explicit LocalArcs(const LocalGraph& graph, std::span<const EdgeId> avoided = {});

  std::span<const Arc> of(Vertex vertex) const {
    return {arcs_.get() + first_[vertex], arcs_.get() + first_[vertex + 1]};
  }
  size_t vertices() const { return first_.size() - 2; }

 private:
  std::vector<uint32_t> first_;
  std::unique_ptr<Arc[]> arcs_;  // a vector would fill them with zeros first
};

// Dijkstra's search in one local graph after another.
class LocalSearch {
 public:
  // Searches until the `goals` and all vertices below `first_vertices` are settled. Only their distances
  // count.
  void run(const LocalArcs& arcs, Endpoints starts, Direction direction, Vertex first_vertices,
           Endpoints goals = {});

  // Searches from both ends. Returns a vertex of the best path that both have reached, or kNoVertex.
  Vertex meet(const LocalArcs& arcs, VertexPair ends, LocalSearch& backward);

  Cost distance(Vertex vertex) const { return frontier_.distance(vertex); }
  // Appends the steps between a start and a vertex that it reached, in the order of travel. Returns that
  // start.
  Vertex append_path(const LocalGraph& graph, Vertex vertex, Path& path);
  SearchCounters counters() const { return {frontier_.settled_count(), arcs_relaxed_}; }

 private:
  void restart(const LocalArcs& arcs, Endpoints starts, Direction direction);
  template <class OnReach>
  void relax(const LocalArcs& arcs, Vertex vertex, OnReach&& on_reach);

  Frontier frontier_{0};
  Direction direction_ = Direction::kForward;
  uint64_t arcs_relaxed_ = 0;
};

// The distances among the first vertices within the graph, a row for each start.
std::vector<Cost> distances_among_first(const LocalGraph& graph, Vertex first_vertices);

}  // namespace roadnet
