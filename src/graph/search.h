// What every method offers. A search has several starts and ends, each with a cost of its own, so a route
// from part-way along an edge needs no special case.
#pragma once

#include <functional>
#include <span>

#include "graph/edge.h"
#include "graph/grouped.h"

namespace roadnet {

// A vertex at which a route may start or end, and the finite cost that doing so adds.
struct Endpoint {
  Vertex vertex;
  Cost cost = 0;

  bool operator==(const Endpoint&) const = default;
};

using Endpoints = std::span<const Endpoint>;
// The endpoints of each row, or column, of a matrix. An empty list has no routes.
using EndpointLists = Grouped<Endpoint>;

// A list for each vertex, which is empty for kNoVertex.
EndpointLists endpoints_at(std::span<const Vertex> vertices);

using RowSink = std::function<void(size_t source, std::span<const Cost> distances)>;
using PathSink = std::function<void(size_t pair, Path& path)>;

// A second quantity, such as length, that is added up along the cheapest routes.
struct Measures {
  // One for each edge, whose id it may overwrite.
  std::function<void(std::span<EdgeId>, std::span<double>)> of_edges;
  // Of starting, or in the backward direction of ending, at that vertex of that list of endpoints.
  std::function<double(Direction, size_t list, Vertex)> of_endpoint;
};
using MeasuredRowSink =
    std::function<void(size_t source, std::span<const Cost> distances, std::span<const double> measures)>;

// Which of the endpoints a search that used this vertex took.
size_t cheapest_at(Endpoints endpoints, Vertex vertex);

[[noreturn]] void throw_search_too_large(uint64_t memory_limit, uint64_t vertices, uint64_t paths);

// Whether a pair needs a search at all.
inline bool is_searchable(VertexPair pair) {
  return pair.source != kNoVertex && pair.target != kNoVertex && pair.source != pair.target;
}

class Search {
 public:
  virtual ~Search() = default;

  // The least total from any start to any end; infinity if there is no route. Neither list is empty.
  virtual Cost distance(Endpoints starts, Endpoints ends) = 0;
  // Fills the empty `path` for the last distance, which was finite, and returns the two vertices that it
  // joins. They may be the same.
  virtual VertexPair last_path(Path& path) = 0;
  // For a caller that needs only the steps' edges and costs.
  virtual void last_edges(Path& path) { last_path(path); }
  virtual SearchCounters counters() const = 0;

  // These hand over their results in order.
  virtual void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink);
  virtual void measured_matrix(const EndpointLists& sources, const EndpointLists& targets,
                               const Measures& measures, const MeasuredRowSink& sink);
  virtual void paths(std::span<const VertexPair> pairs, const PathSink& sink);
  // All the rows, one after another. A method may find them in any order.
  virtual void fill_matrix(const EndpointLists& sources, const EndpointLists& targets, std::span<Cost> cells);

  // For any lists.
  Cost distance_between(Endpoints starts, Endpoints ends) {
    return starts.empty() || ends.empty() ? kInfinity : distance(starts, ends);
  }
  // For any pair; kNoVertex has no routes. There is a last path only if the pair is searchable.
  Cost distance_of(VertexPair pair) {
    if (!is_searchable(pair)) return pair.source == pair.target && pair.source != kNoVertex ? 0 : kInfinity;
    const Endpoint start{pair.source};
    const Endpoint end{pair.target};
    return distance({&start, 1}, {&end, 1});
  }
};

// For a method that joins one vertex to another: it tries each start with each end.
class PairSearch : public Search {
 public:
  Cost distance(Endpoints starts, Endpoints ends) final;
  VertexPair last_path(Path& path) final;

 private:
  // Of a searchable pair.
  virtual Cost pair_distance(VertexPair pair) = 0;
  virtual void pair_path(Path& path) = 0;

  VertexPair best_{};
  VertexPair searched_{};
};

// A shortest path that is put together from pieces can hold a cycle whose cost is zero, or lost in rounding.
bool may_have_cycle(const Path& path);
void remove_cycles(Path& path, VertexId end);

}  // namespace roadnet
