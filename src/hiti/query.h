// The method on one server.
#pragma once

#include "graph/search.h"
#include "hiti/spah.h"

namespace roadnet::hiti {

class Query : public Search {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored), graph_(graph), spah_(*stored.store) {}

  Cost distance(Vertex source, Vertex target) override {
    target_ = target;
    return spah_.run({ladder_of(stored_, source)}, {ladder_of(stored_, target)}, Spah::kRoute);
  }

  void last_path(Path& path) override {
    append_steps(*stored_.store, spah_.route().pieces, path);
    remove_cycles(path, GraphCursor(graph_).id(target_));
  }

  SearchCounters counters() const override {
    SearchCounters counters = spah_.counters();
    counters.longest_chain = counters.arcs_relaxed;
    return counters;
  }

 private:
  const Stored& stored_;
  const StoredGraph& graph_;
  Spah spah_;
  Vertex target_ = kNoVertex;
};

}  // namespace roadnet::hiti
