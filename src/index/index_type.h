// What the rest of roadnet knows of an index. To add one, give it a folder with an IndexType, and a row in
// index/table.cpp.
//
// Each index records the stamp of the graph that it is right for. A write gives the graph a new stamp, so an
// index that cannot follow the write becomes stale by doing nothing.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "graph/changes.h"
#include "graph/distance_table.h"
#include "graph/guided_search.h"
#include "index/network.h"

namespace roadnet {

class LaneSweep;
class ShortcutSearch;

// A way to search, by its word in SQL.
using Method = std::string_view;
inline constexpr Method kAutoMethod = "auto";
inline constexpr Method kDijkstraMethod = "dijkstra";

// What the caller will ask for, which decides the fastest method.
enum class Wanted { kDistances, kMatrix, kPaths };

struct IndexStatus {
  uint64_t graph_stamp;
  bool patched;         // current, but not as a fresh build would make it
  const char* wear;     // why a rebuild would pay, or null
  std::string options;  // as JSON
};

enum class Urgency {
  kWrite,    // a user's statement is waiting: fit the change in, or go stale
  kRefresh,  // follow only if the result is as good as a rebuild
};

// A change that the graph has saved, on its way through the indexes. Each comes after its foundation.
struct GraphWrite {
  WritableNetwork& network;
  const StoredGraph& graph;
  uint64_t old_stamp;
  const GraphChanges& changes;
  Urgency urgency;
  // The same write in each variant, if this is their base. They come after it.
  std::span<GraphWrite> variants{};
  // Set by a hierarchy that kept its shape and repaired only some arcs: the lower ends of those that have a
  // new cost, sorted.
  std::optional<std::vector<Vertex>> repaired{};
};

class IndexType {
 public:
  virtual ~IndexType() = default;

  virtual IndexName name() const = 0;
  // Types of one name share a table, and exactly one of them owns what it holds.
  virtual bool owns(ChunkStore& /*store*/) const { return true; }
  // The index that it is of no use without, if any.
  virtual const IndexType* foundation() const { return nullptr; }

  virtual IndexStatus status(ChunkStore& store) const = 0;
  // Brings an index that was current before the write up to the saved graph, or keeps its old stamp and
  // returns false.
  virtual bool follow(ChunkStore& /*store*/, GraphWrite& /*write*/) const { return false; }
  // Builds it again with its options, from the stored graph and the indexes before it in the table.
  virtual void rebuild(WritableNetwork& network) const = 0;
  // Throws Unreadable unless the current index is right for the graph.
  virtual void verify(Network& network) const = 0;
  // Gives back what it holds outside its table.
  virtual void before_drop(NetworkStores& /*network*/, hiti::WritableServers& /*servers*/) const {}

  virtual std::span<const Method> methods() const = 0;
  virtual bool can_avoid_edges() const { return false; }
  // Its fastest method, if the index is current and beats Dijkstra at what is wanted.
  virtual std::optional<Method> offer(Network& network, Wanted wanted) const = 0;
  // Throws the error that says why not, if it is not built or is stale. `avoided` is sorted.
  virtual std::unique_ptr<Search> search(Network& network, Method method,
                                         std::span<const EdgeId> avoided) const = 0;

  // Whether the network has this index, current or not.
  bool is_built(NetworkStores& network) const {
    ChunkStore* store = network.index(name());
    return store != nullptr && owns(*store);
  }
  // Whether it is built, readable, current, and as a new build would make it.
  bool is_fresh(NetworkStores& network) const;
};

// One direction of an arc that has a path: an edge, or a shortcut by way of a lower vertex.
struct Shortcut {
  VertexId source;
  VertexId target;
  Cost cost;
  std::optional<EdgeId> edge;
  std::optional<VertexId> via;
};
using ShortcutVisitor = std::function<void(const Shortcut&)>;

inline constexpr IndexName kHierarchyIndex = "hierarchy";
inline constexpr Method kHierarchyMethod = "hierarchy";

// What both orders of the hierarchy offer.
class HierarchyType : public IndexType {
 public:
  IndexName name() const final { return kHierarchyIndex; }
  std::span<const Method> methods() const final { return {&kHierarchyMethod, 1}; }

  // Whether its user has accepted that the whole graph is held in memory.
  virtual bool is_built_in_memory() const = 0;
  // Fills a clear table of one lane with the distances from the nearest source to every vertex.
  virtual void sweep(Network& network, Endpoints sources, Direction direction,
                     DistanceTable& table) const = 0;
  // It takes fewer lanes than `most_lanes` rather than more than `memory`.
  virtual std::unique_ptr<LaneSweep> lane_sweep(Network& network, Direction direction, size_t most_lanes,
                                                size_t memory) const = 0;
  virtual std::unique_ptr<ShortcutSearch> shortcut_search(Network& network) const = 0;
  // Null unless it can avoid edges, which it does by this.
  virtual std::unique_ptr<Estimate> estimate(Network& /*network*/, Endpoints /*ends*/) const {
    return nullptr;
  }
  virtual void for_each_shortcut(Network& network, const ShortcutVisitor& visit) const = 0;
};

}  // namespace roadnet
