// Distances to all of the core, which may be most of the arcs and larger than memory.
#pragma once

#include "graph/distance_table.h"
#include "index/hod/format.h"

namespace roadnet::hod {

class CoreSearch {
 public:
  CoreSearch(const Stored& stored, Direction direction)
      : size_(stored.header.core_size), outwards_(stored, direction), inwards_(stored, opposite(direction)) {}

  // The table's first rows are the core's, by rank, with the distances at which searches enter it. Makes them
  // final in the first `lanes` lanes.
  void run(DistanceTable& table, size_t lanes);

 private:
  void search(Cost* distances);
  // False if it gave up, leaving distances that may be too great.
  bool relax_in_passes(DistanceTable& table, size_t lanes);

  Rank size_;
  ArcReader outwards_;
  ArcReader inwards_;
  bool passes_pay_ = true;
};

}  // namespace roadnet::hod
