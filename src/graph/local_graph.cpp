#include "graph/local_graph.h"

#include <numeric>

namespace roadnet {

LocalGraph LocalGraph::of(const StoredGraph& graph) {
  LocalGraph loaded;
  GraphCursor cursor(graph);
  for (Vertex vertex = 0; vertex < graph.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    loaded.ids.push_back(cursor.id(vertex));
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      if (half.other >= vertex) loaded.edges.push_back({half.edge, vertex, half.other, half.out, half.in});
    });
  }
  return loaded;
}

LocalGraph LocalGraph::parse(RecordParser& record) {
  LocalGraph graph;
  record.take_counted(graph.ids);
  record.take_counted(graph.edges);
  for (const LocalEdge& edge : graph.edges) {
    record.require(
        std::max(edge.source, edge.target) < graph.size() && edge.cost >= 0 && edge.reverse_cost >= 0,
        "An edge has an impossible end or cost.");
  }
  return graph;
}

void LocalGraph::put(RecordBuilder& record) const {
  record.put_counted(ids);
  record.put_counted(edges);
}

Vertex LocalGraph::find(VertexId id) const {
  const auto found = std::ranges::find(ids, id);
  return found == ids.end() ? kNoVertex : static_cast<Vertex>(found - ids.begin());
}

LocalArcs::LocalArcs(const LocalGraph& graph, std::span<const EdgeId> avoided)
    : first_(graph.size() + 2), arcs_(std::make_unique_for_overwrite<Arc[]>(2 * graph.edges.size())) {
  for (const LocalEdge& edge : graph.edges) {
    ++first_[edge.source + 2];
    ++first_[edge.target + 2];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (uint32_t number = 0; number < graph.edges.size(); ++number) {
    LocalEdge edge = graph.edges[number];
    if (!avoided.empty() && std::ranges::binary_search(avoided, edge.id))
      edge.cost = edge.reverse_cost = kInfinity;
    arcs_[first_[edge.source + 1]++] = {edge.target, number, {edge.cost, edge.reverse_cost}};
    arcs_[first_[edge.target + 1]++] = {edge.source, number, {edge.reverse_cost, edge.cost}};
  }
}

void LocalSearch::restart(const LocalArcs& arcs, Endpoints starts, Direction direction) {
  direction_ = direction;
  frontier_.clear();
  frontier_.resize(arcs.vertices());
  for (const Endpoint start : starts) frontier_.reach(start.vertex, start.cost);
}

// A chain is walked to its end at once, which spares the queue most vertices of a road. `on_reach(vertex,
// cost)` says whether a vertex must be queued even so.
template <class OnReach>
void LocalSearch::relax(const LocalArcs& arcs, Vertex vertex, OnReach&& on_reach) {
  const auto way = static_cast<size_t>(direction_);
  const Cost reached = frontier_.distance(vertex);
  arcs_relaxed_ += arcs.of(vertex).size();
  for (const LocalArcs::Arc& arc : arcs.of(vertex)) {
    const LocalArcs::Arc* step = &arc;
    Cost cost = reached + step->costs[way];
    for (Vertex from = vertex; frontier_.improve(step->other, cost, from, step->edge);
         cost += step->costs[way]) {
      from = step->other;
      const std::span<const LocalArcs::Arc> onward = arcs.of(from);
      if (on_reach(from, cost) || onward.size() > 2) {
        frontier_.enqueue(from, cost);
        break;
      }
      if (onward.size() == 1) break;
      step = &onward[onward[0].edge == step->edge ? 1 : 0];
    }
  }
}

void LocalSearch::run(const LocalArcs& arcs, Endpoints starts, Direction direction, Vertex first_vertices,
                      Endpoints goals) {
  restart(arcs, starts, direction);
  const auto is_wanted = [&](Vertex vertex, Cost = 0) {
    return vertex < first_vertices || std::ranges::find(goals, vertex, &Endpoint::vertex) != goals.end();
  };
  size_t wanted = first_vertices;
  for (const Endpoint goal : goals) wanted += goal.vertex >= first_vertices ? 1 : 0;
  while (wanted > 0) {
    const Vertex vertex = frontier_.settle_next();
    if (vertex == kNoVertex) return;
    wanted -= is_wanted(vertex) ? 1 : 0;
    relax(arcs, vertex, is_wanted);
  }
}

Vertex LocalSearch::meet(const LocalArcs& arcs, VertexPair ends, LocalSearch& backward) {
  restart(arcs, std::array{Endpoint{ends.source}}, Direction::kForward);
  backward.restart(arcs, std::array{Endpoint{ends.target}}, Direction::kBackward);
  Vertex middle = ends.source == ends.target ? ends.source : kNoVertex;
  Cost best = middle == kNoVertex ? kInfinity : 0;
  for (LocalSearch *one = this, *other = &backward; frontier_.radius() + backward.frontier_.radius() < best;
       std::swap(one, other)) {
    const Vertex vertex = one->frontier_.settle_next();
    if (vertex == kNoVertex) break;
    one->relax(arcs, vertex, [&](Vertex reached, Cost cost) {
      if (cost + other->distance(reached) < best) {
        best = cost + other->distance(reached);
        middle = reached;
      }
      return false;
    });
  }
  return middle;
}

Vertex LocalSearch::append_path(const LocalGraph& graph, Vertex vertex, Path& path) {
  const bool forward = direction_ == Direction::kForward;
  const auto start = static_cast<std::ptrdiff_t>(path.size());
  for (Frontier::Label at = frontier_.label(vertex); at.previous != kNoVertex;
       at = frontier_.label(vertex = at.previous)) {
    const LocalEdge& edge = graph.edges[at.arc];
    const Vertex from = forward ? at.previous : vertex;
    path.push_back({graph.ids[from], edge.id, from == edge.source ? edge.cost : edge.reverse_cost});
  }
  if (forward) std::reverse(path.begin() + start, path.end());
  return vertex;
}

std::vector<Cost> distances_among_first(const LocalGraph& graph, Vertex first_vertices) {
  const LocalArcs arcs(graph);
  const bool symmetric =
      std::ranges::all_of(graph.edges, [](const LocalEdge& edge) { return edge.cost == edge.reverse_cost; });
  std::vector<Cost> matrix(size_t{first_vertices} * first_vertices);
  LocalSearch search;
  for (Vertex from = 0; from < first_vertices; ++from) {
    check_interrupts();
    const Vertex wanted = symmetric ? from : first_vertices;
    search.run(arcs, std::array{Endpoint{from}}, Direction::kForward, wanted);
    for (Vertex to = 0; to < wanted; ++to) {
      matrix[size_t{from} * first_vertices + to] = search.distance(to);
      if (symmetric) matrix[size_t{to} * first_vertices + from] = search.distance(to);
    }
  }
  return matrix;
}

}  // namespace roadnet
