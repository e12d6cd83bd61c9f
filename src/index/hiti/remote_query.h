// What the parallel and the concurrent method share. A first round has the starts and the ends search their
// shards. The method then finds the best way between those, and a last round fetches the pieces of the path.
// A batch shares all its rounds.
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
  uint64_t own_links() const { return own_counters_.arcs_relaxed + dispatcher_.own_links(); }

 protected:
  // The starts, or the ends, that lie in one shard.
  struct Part {
    CellRef shard;
    std::vector<End> inside{};  // their chains finish in the shard
    std::vector<Vertex> vertices{};
  };
  // All the starts, or all the ends.
  struct Side {
    std::vector<Part> parts;
    std::vector<End> above;  // for each part: from its shard's parent to the root

    CellRef root() const { return above.front().chain.back().cell; }
    // The number of parts if none lies there.
    size_t part_in(CellRef shard) const;
    // What a search of that shard must know of the side.
    std::vector<End> seen_from(CellRef shard) const;
    Cost least_cost() const;
  };
  struct Trip {
    Side starts;
    Side ends;
    Cost best = kInfinity;
    CellRef best_shard{};               // of the best route that stays in one
    std::optional<Skeleton> between{};  // if one that leaves is better; its tips name parts
  };

  // Improves each trip by the routes that leave its shards.
  virtual void connect(std::span<Trip*> trips) = 0;
  virtual size_t batch_size() { return 1000; }
  void require_of_answer(bool sound) const {
    stored_.store->require(sound, "A server's answer does not match its cell.");
  }

  const Stored& stored_;
  Dispatcher dispatcher_;
  SearchCounters own_counters_;

 private:
  struct Route {
    VertexPair joined{};
    Path path;
  };

  Side side_of(Endpoints endpoints) const;
  void search_shards(std::span<Trip> trips);
  void search(std::span<Trip> trips);
  void ask_for_path(const Trip& trip, std::vector<Task>& tasks, std::vector<Path>& sequels);
  Vertex vertex_at(const Side& side, CellRef shard, Skeleton::Tip tip) const;
  std::vector<Route> fetch_routes(std::span<const Trip> trips);
  std::vector<Climb> climb(Direction direction, std::span<const Endpoints> lists);

  const StoredGraph& graph_;
  Trip last_;
};

}  // namespace roadnet::hiti
