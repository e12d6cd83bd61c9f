#pragma once

#include "graph/shortcut_search.h"
#include "index/hod/ascent.h"

namespace roadnet::hod {

// Searches between pairs of vertices: up from both ends, and towards each other through the core.
class Query : public Search, public ShortcutSearch {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored),
        cursor_(graph),
        ranks_(stored),
        forward_(stored, Direction::kForward),
        backward_(stored, Direction::kBackward) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override;
  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override;
  SearchCounters counters() const override { return forward_.counters() + backward_.counters(); }

  void find_route(Endpoints starts, Endpoints ends, ShortcutRoute& route) override;
  ArcMeaning meaning_of(ArcKey key) override;

 private:
  // Sets `arcs` to those of the last distance.
  VertexPair last_arcs(std::vector<ArcKey>& arcs);
  Arc arc_between(Rank from, Rank to);
  PathStep edge_between(Rank from, Rank to, Cost cost);

  const Stored& stored_;
  GraphCursor cursor_;
  RankReader ranks_;
  Ascent forward_;
  Ascent backward_;
  Rank meeting_ = kNoRank;
};

}  // namespace roadnet::hod
