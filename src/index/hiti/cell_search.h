// The search within one cell. Its queue holds children, not vertices: a child's turn relaxes the within edges
// of all vertices by which it was entered, a matrix row at a time, and then its between edges. In a leaf this
// is Dijkstra's search.
#pragma once

#include "index/hiti/cell.h"

namespace roadnet::hiti {

inline Cost least_of(std::span<const Cost> costs) {
  return costs.empty() ? kInfinity : std::ranges::min(costs);
}

// What is known of the rest of the way.
struct Goal {
  Cost best = kInfinity;  // only shorter routes are of use
  Cost rest = 0;          // A*'s estimate: no route ends for less after its last edge in this cell
  uint64_t child = 0;
  std::span<const Cost> costs{};  // from that child's boundary to the end, if the end is in this cell
  Vertex met_at = kNoVertex;      // set with `best`
};

class CellSearch {
 public:
  CellSearch(Cell cell, Direction direction);

  void restart();
  void start_at(Vertex vertex, Cost cost);
  // Starts at a child's whole boundary, with the result of a search of that child.
  void start_from(uint64_t child, std::span<const Cost> costs);
  void run(Goal& goal);

  Cell& cell() { return cell_; }
  Cost distance(Vertex vertex) const { return distances_[vertex]; }
  Trail trail(Vertex vertex) const { return std::bit_cast<Trail>(trails_[vertex]); }
  std::vector<Cost> boundary_distances();
  SearchCounters counters() const { return counters_; }

 private:
  Cell::Child checked_child(uint64_t number, size_t size) const;
  void enter(Vertex vertex, Cost cost, Trail trail);
  void schedule(uint32_t child, Cost cost);
  void cross(const Cell::Child& child);
  void leave(const Cell::Child& child, Cost floor);

  Cell cell_;
  Direction direction_;
  LocalArcs arcs_;
  std::vector<Cost> distances_;
  std::vector<uint64_t> trails_;
  std::vector<Cost> entered_;  // the distance at which a vertex's within edges are due
  std::vector<Cost> passed_;   // and at which its between edges were relaxed
  std::vector<Cost> turns_;    // by child
  std::vector<std::pair<Cost, Vertex>> due_;
  VertexQueue queue_;
  SearchCounters counters_;
};

}  // namespace roadnet::hiti
