#pragma once

#include "graph/search.h"
#include "graph/stored_graph.h"
#include "hod/ascent.h"

namespace roadnet::hod {

// Searches between pairs of vertices: up from both ends, and towards each other through the core.
class Query : public Search {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored),
        graph_(graph),
        places_(stored),
        forward_(stored, Direction::kForward),
        backward_(stored, Direction::kBackward) {}

  Cost distance(Vertex source, Vertex target) override;
  void last_path(Path& path) override;
  void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink) override;
  SearchCounters counters() const override { return forward_.counters() + backward_.counters(); }

 private:
  Arc arc_between(Place from, Place to);
  PathStep edge_between(GraphCursor& cursor, Place from, Place to, Cost cost);

  const Stored& stored_;
  const StoredGraph& graph_;
  PlaceReader places_;
  Ascent forward_;
  Ascent backward_;
  Place meeting_ = kNoPlace;
};

}  // namespace roadnet::hod
