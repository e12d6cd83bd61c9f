#pragma once

#include <optional>
#include <vector>

#include "graph/dijkstra.h"
#include "hierarchy/matrix.h"
#include "hierarchy/query.h"
#include "labels/query.h"
#include "network/network.h"

namespace roadnet {

// What the caller will ask for, which decides the fastest method.
enum class Wanted { kDistances, kMatrix, kPaths };

// Answers queries by the method asked for, or by the fastest that is current. It holds chunks: keep it for
// one call.
class Router {
 public:
  Router(Network& network, Method method, Wanted wanted = Wanted::kDistances,
         std::vector<EdgeId> avoided = {});

  Method method() const { return method_; }

  // Infinity if there is no route, as from or to kNoVertex.
  Cost distance(Vertex source, Vertex target);
  // The path of the last distance; empty if that was infinite, or from a vertex to itself.
  void last_path(Path& path);
  void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets,
              const hierarchy::RowSink& sink);
  SearchCounters counters() const;

 private:
  hierarchy::Query& query() { return query_ ? *query_ : query_.emplace(*hierarchy_); }

  const StoredGraph& graph_;
  Method method_;
  std::vector<EdgeId> avoided_;
  const hierarchy::Stored* hierarchy_ = nullptr;
  std::optional<hierarchy::Query> query_;
  std::optional<labels::Query> labels_;
  std::optional<Dijkstra> dijkstra_;  // goes on from where it stopped while the source stays the same
  Vertex dijkstra_source_ = kNoVertex;
  Vertex path_start_ = kNoVertex;
  Vertex path_end_ = kNoVertex;
};

}  // namespace roadnet
