// A network with turns has two graphs. The roads are its edge table, as in any network. The states are what
// every index and search works on, without knowing of turns.
//
// A state is a route that has just travelled one direction of an edge, with one of that edge's histories. An
// arc between states is an allowed turn, and costs the turn and the edge that it leads into. So a route from
// a vertex starts at the states that leave it, having paid for their edges, and ends at any state that
// arrives. Which states there are is the base's affair: one that a variant closes has infinite arcs.
//
//     roads:  a --e-- b --f-- c        states:  (e: a to b) --turn + f--> (f: b to c)
#pragma once

#include "graph/search.h"
#include "turns/movements.h"

namespace roadnet {

inline constexpr uint32_t kMostJunctionEdges = 1024;
[[noreturn]] void throw_too_many_edges(VertexId junction);

// Its id says where the edge is in the roads, which stays so for as long as the edge exists.
struct State {
  Vertex tail;
  uint32_t slot;
  bool backwards = false;  // only round a loop
  uint32_t history = 0;

  VertexId id() const {
    return ((VertexId{tail} * kMostJunctionEdges + slot) * 2 + (backwards ? 1 : 0)) * kMostHistories +
           history;
  }
  static State of(VertexId id) {
    const uint64_t way = static_cast<uint64_t>(id) / kMostHistories;
    return {static_cast<Vertex>(way / 2 / kMostJunctionEdges),
            static_cast<uint32_t>(way / 2 % kMostJunctionEdges), way % 2 == 1,
            static_cast<uint32_t>(static_cast<uint64_t>(id) % kMostHistories)};
  }
};

// An open direction of an edge.
struct Travel {
  State state;
  Vertex head;
  EdgeId edge;
  Cost cost;
  bool is_one_way;

  Way into_head() const { return {edge, state.tail, head == state.tail, state.backwards, is_one_way}; }
  Way out_of_tail() const { return {edge, head, head == state.tail, state.backwards, is_one_way}; }
};

// Reads the roads by junctions. Results are valid until the next call of the same function.
class Junctions {
 public:
  explicit Junctions(const StoredGraph& roads) : roads_(roads), cursor_(roads), neighbours_(roads) {}

  std::span<const Travel> exits(Vertex junction);
  std::span<const Travel> arrivals(Vertex junction);
  Travel travel_of(State state);
  GraphCursor& cursor() { return cursor_; }

 private:
  const StoredGraph& roads_;
  GraphCursor cursor_;
  GraphCursor neighbours_;
  std::vector<Travel> exits_;
  std::vector<Travel> arrivals_;
};

// All three as one snapshot sees them. Holds no chunk, so it may outlive a call.
struct TurnGraph {
  StoredGraph roads;
  StoredGraph states;
  ChunkStore* rules;
  RulesHeader header;

  Movements movements() const { return {*rules, header}; }
  // Nothing if the roads have no such edge.
  std::optional<EdgeEnds> ends_of(EdgeId edge) const;
  // The dictionary of edges, in the form of the dictionary of a graph.
  GraphHeader edge_dictionary() const {
    return {.vertex_slots = roads.header.vertex_slots, .bucket_count = header.edge_bucket_count};
  }
};

// Visits the stored states of a direction, one for each of its histories. False if there is none.
bool for_each_stored_history(const TurnGraph& graph, State state, const std::function<void(Vertex)>& visit);

// Translates between the user's vertices and edges, and states. It holds chunks: keep it for one call.
class StateMap {
 public:
  explicit StateMap(const TurnGraph& graph) : graph_(graph), junctions_(graph.roads), states_(graph.states) {}

  const TurnGraph& graph() const { return graph_; }
  Junctions& junctions() { return junctions_; }
  GraphCursor& states() { return states_; }

  Vertex vertex_of(State state) const;
  // With each of its histories.
  void for_each_history(State state, const std::function<void(Vertex)>& visit) const;
  Travel travel_at(Vertex state) { return junctions_.travel_of(State::of(states_.id(state))); }
  // Reads no costs.
  EdgeId edge_at(Vertex state) {
    const State own = State::of(states_.id(state));
    return junctions_.cursor().link(own.tail, own.slot).edge;
  }

  // Appends where routes from a junction start, or in the backward direction where routes to it end. They do
  // not start along one of the sorted `avoided`.
  void add_endpoints(Vertex junction, Direction direction, std::span<const EdgeId> avoided,
                     std::vector<Endpoint>& endpoints);
  // The arcs into the given edges, sorted.
  std::vector<EdgeId> arcs_into(std::span<const EdgeId> edges);

  // Turns a path over states, which ends at `last`, into the edges after that of its first state.
  void to_roads(Path& path, Vertex last);
  PathStep step_along(State state, std::optional<Cost> cost = std::nullopt);

 private:
  const TurnGraph& graph_;
  Junctions junctions_;
  GraphCursor states_;
};

}  // namespace roadnet
