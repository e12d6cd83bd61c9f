// The method on one server.
#pragma once

#include "graph/search.h"
#include "index/hiti/spah.h"

namespace roadnet::hiti {

class Query : public PairSearch {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored), graph_(graph), spah_(*stored.store) {}

  SearchCounters counters() const override {
    SearchCounters counters = spah_.counters();
    counters.longest_chain = counters.arcs_relaxed;
    return counters;
  }

 private:
  Cost pair_distance(VertexPair pair) override {
    target_ = pair.target;
    return spah_.run({ladder_of(stored_, pair.source)}, {ladder_of(stored_, pair.target)}, Spah::kRoute);
  }

  void pair_path(Path& path) override {
    append_steps(*stored_.store, spah_.route().pieces, path);
    remove_cycles(path, GraphCursor(graph_).id(target_));
  }

  const Stored& stored_;
  const StoredGraph& graph_;
  Spah spah_;
  Vertex target_ = kNoVertex;
};

}  // namespace roadnet::hiti
