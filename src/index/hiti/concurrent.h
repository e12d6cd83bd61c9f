// Concurrent HiTi: in each round, every shard that was entered at a better distance is crossed by its server,
// all at once. The coordinator only passes the results on over the between edges, until none can beat the
// best route.
#pragma once

#include "index/hiti/remote_query.h"

namespace roadnet::hiti {

// The boundary vertices of all shards, and the edges between them.
struct ShardGraph {
  struct Shard {
    CellRef ref;
    Vertex first = 0;
    Vertex size = 0;
  };

  LocalGraph graph;
  std::vector<Shard> shards;
  std::vector<uint32_t> shard_of;  // by vertex
};

class ConcurrentQuery : public RemoteQuery {
 public:
  ConcurrentQuery(const Stored& stored, const StoredGraph& graph, const Placement& placement,
                  Servers& servers);

 private:
  class Wave;

  void connect(std::span<Trip*> trips) override;
  SearchCounters own_counters() const override { return counters_; }
  size_t batch_size() override;

  ShardGraph between_;
  LocalArcs arcs_;
  SearchCounters counters_;
};

}  // namespace roadnet::hiti
