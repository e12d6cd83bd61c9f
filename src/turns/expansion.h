// Makes the arcs between states from the roads and the rules, a junction at a time.
#pragma once

#include "graph/streaming.h"
#include "turns/turn_graph.h"

namespace roadnet {

class Expansion {
 public:
  // It does not read the states.
  explicit Expansion(const TurnGraph& graph)
      : graph_(graph), junctions_(graph.roads), movements_(graph.movements()) {}

  // Visits the arcs from each state that arrives at the junction, with ids that merely differ. A state with
  // none gets a closed loop, as a graph holds only vertices that have edges. `forbidden`, if given, visits
  // the other turns.
  void expand(Vertex junction, const LinkVisitor& visit, const LinkVisitor& forbidden = nullptr);
  void expand_all(const LinkVisitor& visit, const LinkVisitor& forbidden = nullptr);

  // The ids of the stored states that leave a junction, and that the roads and rules no longer have.
  std::vector<VertexId> obsolete_states(Vertex junction);

 private:
  const TurnGraph& graph_;
  Junctions junctions_;
  Movements movements_;
  std::vector<Way> ways_;
  EdgeId arcs_ = 0;
};

// Whether the edges of a rule exist and follow each other. `ends_of` gives those of an edge, by their ids.
using EndIds = std::pair<VertexId, VertexId>;
bool fits_the_roads(const TurnRule& rule, const std::function<std::optional<EndIds>(EdgeId)>& ends_of);
bool fits_the_roads(const TurnRule& rule, const TurnGraph& graph);

}  // namespace roadnet
