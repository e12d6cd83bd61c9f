#pragma once

#include <memory>
#include <vector>

#include "graph/search.h"
#include "index/index_type.h"

namespace roadnet {

// Answers queries between vertices of the roads, by the method asked for or by the fastest that is current.
// Its own answers are costs, and those of its search are weights. It holds chunks: keep it for one call.
class Router {
 public:
  Router(Network& network, Method method, Wanted wanted = Wanted::kDistances,
         std::vector<EdgeId> avoided = {});

  Method method() const { return method_; }
  // The index that answers; empty for Dijkstra.
  IndexName index() const { return type_ == nullptr ? IndexName() : type_->name(); }
  std::span<const EdgeId> avoided() const { return avoided_; }
  // It works on the network's graph, which with turns is not that of the roads.
  Search& search() { return *search_; }
  Weighing weighing() const { return weighing_; }
  // Null unless the network has turns.
  StateMap* states() { return states_ ? &*states_ : nullptr; }
  // To answer by another search of the same graph.
  void use(std::unique_ptr<Search> search) { search_ = std::move(search); }

  // Infinity if there is no route, as from or to kNoVertex.
  Cost distance(Vertex source, Vertex target);
  // The path of the last distance; empty if that was infinite, or from a vertex to itself.
  void last_path(Path& path);
  std::vector<EdgeId> last_edges();
  void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink);
  void fill_matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, std::span<Cost> cells);
  void paths(std::span<const VertexPair> pairs, const PathSink& sink);
  SearchCounters counters() const { return search_->counters(); }

 private:
  void choose_fastest(Network& network, Wanted wanted);
  void find_type(Network& network);

  Weighing weighing_;
  std::vector<EdgeId> avoided_;
  std::vector<EdgeId> avoided_arcs_;
  Method method_;
  const IndexType* type_ = nullptr;
  std::optional<StateMap> states_;
  std::unique_ptr<Search> search_;
  std::vector<Endpoint> starts_;
  std::vector<Endpoint> ends_;
  bool has_path_ = false;
};

// For each vertex of the roads, where routes from it start in the network's graph, or in the backward
// direction where routes to it end. `states` is null without turns.
EndpointLists endpoints_for(StateMap* states, std::span<const Vertex> vertices, Direction direction,
                            std::span<const EdgeId> avoided = {});

}  // namespace roadnet
