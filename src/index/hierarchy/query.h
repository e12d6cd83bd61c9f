#pragma once

#include "graph/separator_search.h"
#include "graph/stored_graph.h"
#include "index/hierarchy/matrix.h"
#include "index/hierarchy/measuring.h"
#include "index/hierarchy/separators.h"
#include "index/hierarchy/unpack.h"

namespace roadnet::hierarchy {

// A walk from the starts and one from the ends, which meet at their common ancestors.
class Query : public SeparatorSearch {
 public:
  Query(const Stored& stored, const StoredGraph& graph)
      : stored_(stored),
        graph_(graph),
        forward_(stored, Direction::kForward),
        backward_(stored, Direction::kBackward) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override { return unpack_last(Steps::kWhole, path); }
  void last_edges(Path& path) override { unpack_last(Steps::kWithoutIds, path); }
  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override {
    distance_matrix(stored_, sources, targets, sink);
  }
  void fill_matrix(const EndpointLists& sources, const EndpointLists& targets,
                   std::span<Cost> cells) override {
    hierarchy::fill_matrix(stored_, sources, targets, cells);
  }
  void measured_matrix(const EndpointLists& sources, const EndpointLists& targets, const Measures& measures,
                       const MeasuredRowSink& sink) override {
    hierarchy::measured_matrix(stored_, graph_, sources, targets, measures, sink);
  }
  std::vector<Endpoint> separator_vertices(Endpoints starts, Endpoints ends, Cost max_cost) override {
    return hierarchy::separator_vertices(forward_, backward_, starts, ends, max_cost);
  }
  SearchCounters counters() const override { return forward_.counters() + backward_.counters(); }

 private:
  // The starts and ends for one pair of walks.
  struct Round {
    std::vector<Endpoint> starts;
    std::vector<Endpoint> ends;
  };

  VertexPair unpack_last(Steps steps, Path& path);
  uint32_t turning_row() const;
  Cost meet(Endpoints starts, Endpoints ends);
  Cost meet_the_rest(Endpoints ends, Cost first);

  const Stored& stored_;
  const StoredGraph& graph_;
  Walk forward_;
  Walk backward_;
  std::optional<Round> best_round_;  // set if there were several rounds
  size_t forward_visit_ = 0;         // where the best path turns
  size_t backward_visit_ = 0;
};

}  // namespace roadnet::hierarchy
