// The search within one cell. Its queue holds children, not vertices: a child's turn relaxes the within edges
// of all vertices by which it was entered, a matrix row at a time, and then its between edges. In a leaf this
// is Dijkstra's search.
//
// With estimates it is A*. A vertex's promise is its distance plus its estimate, and a turn takes only the
// child's most promising vertices. The others wait, and most are never needed.
#pragma once

#include "index/hiti/cell.h"

namespace roadnet::hiti {

inline Cost least_of(std::span<const Cost> costs) {
  return costs.empty() ? kInfinity : std::ranges::min(costs);
}

// What is known of the rest of the way.
struct Goal {
  // A child of this cell that holds an end.
  struct Target {
    uint64_t child;
    std::span<const Cost> costs;  // from its boundary to the end
  };

  Cost best = kInfinity;  // only shorter routes are of use
  Cost rest = 0;          // no route ends for less than this beyond a vertex's promise
  std::vector<Target> targets{};
  Vertex met_at = kNoVertex;  // set with `best`
};

class CellSearch {
 public:
  CellSearch(Cell cell, Direction direction);

  void restart();
  void start_at(Vertex vertex, Cost cost);
  // Starts at a child's whole boundary, with the result of a search of that child.
  void start_from(uint64_t child, std::span<const Cost> costs);
  // By vertex: no route from it ends for less.
  void estimate_by(std::vector<Cost> estimates);
  void run(Goal& goal);
  // Only relaxes the within edges from where the child was entered, up to a promise of `most`.
  void cross(const Cell::Child& child, const Goal& goal, Cost most = kInfinity);

  Cell& cell() { return cell_; }
  Cost distance(Vertex vertex) const { return distances_[vertex]; }
  const std::vector<Cost>& distances() const { return distances_; }
  ReachedBy reached_by(Vertex vertex) const { return std::bit_cast<ReachedBy>(reached_by_[vertex]); }
  std::vector<Cost> boundary_distances();
  SearchCounters counters() const { return counters_; }

 private:
  Cost promise(Vertex vertex) const { return distances_[vertex] + estimates_[vertex]; }
  void enter(Vertex vertex, Cost cost, ReachedBy reached);
  void schedule(uint32_t child, Cost cost);
  void try_target(const Cell::Child& child, const Goal::Target& target, Goal& goal) const;
  Cost leave(const Cell::Child& child, const Goal& goal, Cost most);

  Cell cell_;
  Direction direction_;
  LocalArcs arcs_;
  std::vector<Cost> distances_;
  std::vector<Cost> estimates_;
  bool has_estimates_ = false;
  std::vector<uint64_t> reached_by_;
  std::vector<Cost> entered_;  // the distance at which a vertex's within edges are due
  std::vector<Cost> passed_;   // and at which its between edges were relaxed
  std::vector<Cost> turns_;    // by child
  std::vector<std::pair<Cost, Vertex>> due_;
  VertexQueue queue_;
  SearchCounters counters_;
};

}  // namespace roadnet::hiti
