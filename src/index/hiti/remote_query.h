// What the parallel and the concurrent method share. A first round has both ends search their shards. The
// method then finds the best way between those, and a last round fetches the pieces of the path. A batch
// shares all its rounds.
#pragma once

#include "graph/search.h"
#include "index/hiti/dispatcher.h"

namespace roadnet::hiti {

class RemoteQuery : public Search {
 public:
  RemoteQuery(const Stored& stored, const StoredGraph& graph, Placement placement, Servers& servers)
      : stored_(stored), dispatcher_(stored, std::move(placement), servers), graph_(graph) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override;
  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override;
  void paths(std::span<const VertexPair> pairs, const PathSink& sink) override;
  SearchCounters counters() const override;
  // The part of the longest chain that is the coordinator's.
  uint64_t own_links() const { return own_counters().arcs_relaxed; }

 protected:
  struct Side {
    CellChain inside;  // its last cell is the shard
    End above;
    CellRef shard() const { return inside.back().cell; }
  };
  struct Trip {
    VertexPair ends;
    Side start{};
    Side end{};
    Cost best = kInfinity;
    std::optional<Skeleton> between{};  // nothing if the best route stays in one shard
  };

  // Improves each trip by the routes that leave its shards.
  virtual void connect(std::span<Trip*> trips) = 0;
  virtual SearchCounters own_counters() const = 0;
  virtual size_t batch_size() { return 1000; }

  const Stored& stored_;
  Dispatcher dispatcher_;

 private:
  Side side_of(Vertex vertex) const;
  std::vector<Trip> search(std::span<const VertexPair> pairs);
  std::vector<Path> fetch_paths(std::span<const Trip> trips);

  const StoredGraph& graph_;
  std::vector<Trip> last_;
};

}  // namespace roadnet::hiti
