#include "turns/state_order.h"

#include <numeric>

#include "turns/expansion.h"

namespace roadnet {
namespace {

Grouped<uint32_t> edges_by_vertex(const NumberedEdges& roads) {
  return Grouped<uint32_t>::of(roads.ids.size(), [&](auto&& add) {
    for (uint32_t edge = 0; edge < roads.ends.size(); ++edge) {
      add(roads.ends[edge].source, edge);
      if (roads.ends[edge].source != roads.ends[edge].target) add(roads.ends[edge].target, edge);
    }
  });
}

// Its vertices are the edges, joined where they meet.
Adjacency line_graph(const NumberedEdges& roads) {
  const Grouped<uint32_t> around = edges_by_vertex(roads);
  std::vector<EdgeEnds> meetings;
  for (Vertex vertex = 0; vertex < around.size(); ++vertex) {
    check_interrupts_at(vertex);
    const std::span<const uint32_t> edges = around[vertex];
    for (size_t i = 0; i < edges.size(); ++i) {
      for (size_t j = 0; j < i; ++j) meetings.push_back({edges[i], edges[j]});
    }
  }
  return Adjacency::of(static_cast<Vertex>(roads.edges.size()), meetings);
}

}  // namespace

uint64_t count_turns(const NumberedEdges& roads) {
  const Grouped<uint32_t> around = edges_by_vertex(roads);
  uint64_t turns = 0;
  for (Vertex vertex = 0; vertex < around.size(); ++vertex) {
    if (around[vertex].size() > kMostJunctionEdges) throw_too_many_edges(roads.ids[vertex]);
    turns += around[vertex].size() * around[vertex].size();
  }
  return turns;
}

uint64_t count_turns(const StoredGraph& roads) {
  GraphCursor cursor(roads);
  uint64_t turns = 0;
  for (Vertex vertex = 0; vertex < roads.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    uint64_t edges = 0;
    cursor.for_each_edge(vertex, [&](const HalfEdge&, uint32_t) { ++edges; });
    turns += edges * edges;
  }
  return turns;
}

std::optional<std::vector<EdgeId>> order_edges(NumberedEdges& roads, unsigned workers) {
  const std::optional<SeparatorTree> tree = build_separator_tree(line_graph(roads), workers);
  if (!tree) return std::nullopt;
  std::vector<EdgeId> ids;
  std::vector<Vertex> vertex_order;
  std::vector<bool> is_ordered(roads.ids.size());
  for (const uint32_t edge : tree->order) {
    ids.push_back(roads.edges[edge].id);
    for (const Vertex end : {roads.ends[edge].source, roads.ends[edge].target}) {
      if (!is_ordered[end]) vertex_order.push_back(end);
      is_ordered[end] = true;
    }
  }
  roads.renumber(vertex_order);
  return ids;
}

std::optional<OrderedStates> order_states(const TurnGraph& graph, std::span<const EdgeId> edge_order) {
  std::vector<Edge> arcs;
  std::vector<EdgeEnds> turns;
  reserve_large(arcs, 6 * edge_order.size());
  VertexNumbering numbering(2 * edge_order.size());
  std::vector<EdgeEnds> ends;
  Expansion(graph).expand_all(
      [&](const Edge& arc) {
        arcs.push_back(arc);
        ends.push_back(numbering.ends_of(arc));
      },
      [&](const Edge& arc) { turns.push_back(numbering.ends_of(arc)); });
  check_graph_size(0, arcs.size());
  turns.insert(turns.end(), ends.begin(), ends.end());

  IdMap ranks(edge_order.size());
  for (Vertex rank = 0; rank < edge_order.size(); ++rank) ranks[edge_order[rank]] = rank;
  Junctions junctions(graph.roads);
  std::vector<Vertex> rank_of_state;
  rank_of_state.reserve(numbering.ids.size());
  for (const VertexId id : numbering.ids)
    rank_of_state.push_back(ranks[junctions.travel_of(State::of(id)).edge]);
  const auto by_rank = Grouped<Vertex>::of(edge_order.size(), [&](auto&& add) {
    for (Vertex state = 0; state < rank_of_state.size(); ++state) add(rank_of_state[state], state);
  });

  std::optional<SeparatorTree> tree = separator_tree_in_order(
      Adjacency::of(static_cast<Vertex>(numbering.ids.size()), turns), by_rank.values);
  if (!tree) return std::nullopt;
  std::vector<Vertex> renamed(tree->order.size());
  for (Vertex state = 0; state < renamed.size(); ++state) renamed[tree->order[state]] = state;
  for (EdgeEnds& turn : turns) turn = {renamed[turn.source], renamed[turn.target]};
  direct_borders(*tree, turns);
  OrderedStates ordered{NumberedEdges({}), std::move(*tree)};
  ordered.arcs.edges = std::move(arcs);
  ordered.arcs.ends = std::move(ends);
  ordered.arcs.ids = std::move(numbering.ids);
  ordered.arcs.renumber(ordered.tree.order);
  for (size_t i = 0; i < ordered.arcs.edges.size(); ++i)
    ordered.arcs.edges[i].id = arc_id(ordered.arcs.ends[i].source, ordered.arcs.ends[i].target);
  return ordered;
}

}  // namespace roadnet
