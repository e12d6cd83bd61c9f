#pragma once

#include "graph/search.h"
#include "graph/stored_graph.h"
#include "index/hod/ascent.h"

namespace roadnet::hod {

// Searches between pairs of vertices: up from both ends, and towards each other through the core.
class Query : public Search {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored),
        graph_(graph),
        ranks_(stored),
        forward_(stored, Direction::kForward),
        backward_(stored, Direction::kBackward) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override;
  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override;
  SearchCounters counters() const override { return forward_.counters() + backward_.counters(); }

 private:
  Arc arc_between(Rank from, Rank to);
  PathStep edge_between(GraphCursor& cursor, Rank from, Rank to, Cost cost);

  const Stored& stored_;
  const StoredGraph& graph_;
  RankReader ranks_;
  Ascent forward_;
  Ascent backward_;
  Rank meeting_ = kNoRank;
};

}  // namespace roadnet::hod
