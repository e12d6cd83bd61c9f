// What every method offers.
#pragma once

#include <functional>
#include <span>

#include "graph/edge.h"

namespace roadnet {

using RowSink = std::function<void(size_t source, std::span<const Cost> distances)>;
using PathSink = std::function<void(size_t pair, Path& path)>;

// Whether a pair needs a search at all.
inline bool is_searchable(EdgeEnds pair) {
  return pair.source != kNoVertex && pair.target != kNoVertex && pair.source != pair.target;
}

class Search {
 public:
  virtual ~Search() = default;

  // Between two different vertices; infinity if there is no route.
  virtual Cost distance(Vertex source, Vertex target) = 0;
  // Fills the empty `path` for the last distance, which was finite.
  virtual void last_path(Path& path) = 0;
  virtual SearchCounters counters() const = 0;

  // Both hand over their results in order, and take kNoVertex as a vertex without routes.
  virtual void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink);
  virtual void paths(std::span<const EdgeEnds> pairs, const PathSink& sink);

  // For any pair.
  Cost distance_of(EdgeEnds pair) {
    if (is_searchable(pair)) return distance(pair.source, pair.target);
    return pair.source == pair.target && pair.source != kNoVertex ? 0 : kInfinity;
  }
};

// A shortest path that is put together from pieces can hold a cycle whose cost is zero, or lost in rounding.
void remove_cycles(Path& path, VertexId end);

}  // namespace roadnet
