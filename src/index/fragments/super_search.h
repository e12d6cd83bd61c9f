// Dijkstra's search over the super graph, whose vertices are the boundary vertices and whose arcs are the
// fragments' matrices. A fragment that holds an avoided edge is opened: its own edges stand in for its
// matrix.
#pragma once

#include <map>

#include "index/fragments/bounds.h"
#include "index/fragments/cache.h"

namespace roadnet::fragments {

// A skeleton edge: the best way through one fragment between two of its boundary vertices.
struct Crossing {
  uint32_t fragment;
  Vertex from;
  Vertex to;
};

class SuperSearch {
 public:
  SuperSearch(const Stored& stored, Cache& cache, std::span<const EdgeId> avoided);

  // Vertices that the bounds put beyond `limit` are left out. `bounds` may be null.
  void restart(const Bounds* bounds, Cost limit);
  // `fragment` has been searched already, so its matrix is not relaxed from this vertex.
  void start_at(uint32_t number, Cost distance, uint32_t fragment);
  // The next boundary number, or kNoVertex if there is none within `max_cost`.
  uint32_t close_next(Cost max_cost = kInfinity);
  Cost distance(uint32_t number) const { return frontier_.distance(number); }
  // Sets the crossings that lead to a closed vertex, and returns the start of the first.
  uint32_t trace(uint32_t number, std::vector<Crossing>& crossings);
  // The last fragment on the way to a closed vertex; for a start, the one that it was given.
  uint32_t reached_through(uint32_t number) { return frontier_.label(number).arc; }

  Vertex local_in(uint32_t fragment, uint32_t number);
  BoundaryLists<Membership>& memberships() { return memberships_; }
  BoundaryLists<uint32_t>& sets_of_vertex() { return sets_of_vertex_; }
  SearchCounters counters() const;

 private:
  struct Opened {
    Vertex first_slot;  // of its vertices in the frontier, after the boundary's
    std::shared_ptr<const OpenFragment> fragment;
    std::vector<uint32_t> boundary;
  };

  void find_opened(std::span<const EdgeId> avoided);
  void reach_boundary(uint32_t number, Cost distance, uint32_t entry, uint32_t fragment);
  void relax_matrix(uint32_t number, Membership membership);
  void relax_edges(uint32_t fragment, Vertex local, Cost distance, uint32_t entry);

  const Stored& stored_;
  Cache& cache_;
  BoundaryLists<Membership> memberships_;
  BoundaryLists<uint32_t> sets_of_vertex_;
  // A label's `previous` is the last boundary vertex on the way, and its `arc` the fragment crossed since.
  Frontier frontier_;
  std::map<uint32_t, Opened> opened_;
  Vertex slots_;
  const Bounds* bounds_ = nullptr;
  Cost limit_ = kInfinity;
  std::vector<bool> is_pruned_;  // by set: its bound has kept a vertex out of this search
  uint64_t sets_pruned_ = 0;
  uint64_t closed_ = 0;
  uint64_t arcs_relaxed_ = 0;
};

}  // namespace roadnet::fragments
