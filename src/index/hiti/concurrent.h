// Concurrent HiTi: in each round, every cell that was entered at a better distance is crossed by a server,
// all at once. The coordinator only passes the results on over the between edges, until none can beat the
// best route.
//
// As in SPAH, only the cells above a start or an end are opened. Their children are crossed whole, by their
// within edges, so finer shards add no work.
#pragma once

#include "index/hiti/remote_query.h"

namespace roadnet::hiti {

// The boundary vertices of all shards, and the edges between them.
struct ShardGraph {
  // A shard, or a cell above the shards.
  struct Region {
    CellRef ref;
    uint32_t parent;  // kNoCell at the root
    uint32_t child_number;
    std::vector<Vertex> boundary{};  // a shard's are consecutive
  };

  LocalGraph graph;
  std::vector<Region> regions;
  std::map<uint32_t, uint32_t> region_of_serial;
  std::vector<uint32_t> region_of_vertex;  // its shard
  std::vector<uint32_t> region_of_edge;    // the cell whose children it joins
};

class ConcurrentQuery : public RemoteQuery {
 public:
  ConcurrentQuery(const Stored& stored, const StoredGraph& graph, Placement placement, Servers& servers);

 private:
  class Wave;

  void connect(std::span<Trip*> trips) override;
  size_t batch_size() override;

  ShardGraph between_;
  LocalArcs arcs_;
};

}  // namespace roadnet::hiti
