// The method on one server.
#pragma once

#include "index/hiti/matrix.h"

namespace roadnet::hiti {

class Query : public Search {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored), graph_(graph), spah_(*stored.store) {}

  Cost distance(Endpoints starts, Endpoints ends) override {
    starts_.assign(starts.begin(), starts.end());
    ends_.assign(ends.begin(), ends.end());
    return spah_.run(located(starts), located(ends), Spah::kRoute);
  }

  VertexPair last_path(Path& path) override {
    Skeleton route = spah_.route();
    const VertexPair joined{starts_[route.first.end].vertex, ends_[route.last.end].vertex};
    append_steps(*stored_.store, std::move(route.pieces), path);
    remove_cycles(path, GraphCursor(graph_).id(joined.target));
    return joined;
  }

  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override {
    const auto climber = [&](Direction direction, std::span<const Endpoints> lists) {
      std::vector<Climb> climbs;
      for (const Endpoints list : lists) climbs.push_back(spah_.climb_alone(direction, located(list)));
      return climbs;
    };
    matrix_by_climbs(sources, targets, climber, *stored_.store, sink);
  }

  SearchCounters counters() const override {
    SearchCounters counters = spah_.counters();
    counters.longest_chain = counters.arcs_relaxed;
    return counters;
  }

 private:
  std::vector<End> located(Endpoints endpoints) const {
    std::vector<End> ends;
    ends.reserve(endpoints.size());
    for (const Endpoint endpoint : endpoints) {
      check_interrupts_at(ends.size());
      ends.push_back({chain_of(stored_, endpoint.vertex), {endpoint.cost}});
    }
    return ends;
  }

  const Stored& stored_;
  const StoredGraph& graph_;
  Spah spah_;
  std::vector<Endpoint> starts_;  // of the last distance
  std::vector<Endpoint> ends_;
};

}  // namespace roadnet::hiti
