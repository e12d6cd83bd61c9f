// The searches that a server runs for the coordinator. Each stands alone, so any server that holds its cell
// can take it.
#pragma once

#include "index/hiti/servers.h"
#include "index/hiti/spah.h"

namespace roadnet::hiti {

struct Task {
  enum Kind : uint32_t {
    // In a shard
    kEndDistances,   // between the ends that lie in it, and between each side and its boundary
    kShardCrossing,  // from `costs` at the boundary, to the boundary; only release 0.1.0 asks for it
    kInnerPath,      // between both sides
    kFirstPath,      // from a start to boundary vertex `to`
    kWithinPath,     // from boundary vertex `from` to `to`
    kLastPath,       // from boundary vertex `from` to an end
    // Above the shards
    kJoin,           // the best route between both sides, if it costs less than `limit`
    kChildCrossing,  // from `costs` at the boundary of child `from`, over its within edges
    // In either, for a matrix
    kClimbFromStarts,
    kClimbToEnds,
  };

  Kind kind;
  CellRef cell;                                   // the highest that it reads
  std::vector<End> starts = std::vector<End>(1);  // an End without a chain lies elsewhere
  std::vector<End> ends = std::vector<End>(1);
  uint32_t from = 0;
  uint32_t to = 0;
  std::vector<Cost> costs{};
  Cost limit = kInfinity;

  // A guess at its work, among tasks of its kind.
  uint64_t weight() const;
  void put(RecordBuilder& record) const;
  static Task parse(RecordParser& record, Operation form);
};

struct Result {
  Cost best = kInfinity;
  std::vector<Cost> outward;      // at the cell's boundary, from the starts or the entries
  std::vector<Cost> inward;       // from there to the ends
  std::vector<uint32_t> entries;  // of a crossing: where each outward cost came in
  Path path;
  uint64_t vertices_settled = 0;
  uint64_t links_read = 0;
  Skeleton route;  // of a join; of a path, just its tips
  Climb climb;

  void put(RecordBuilder& record, Operation form) const;
  static Result parse(RecordParser& record);
};

// Answers a message of tasks with one of results. `form` is one of the two operations that search.
Message run_tasks(ChunkStore& cells, Bytes request, Operation form = Operation::kSearch);

}  // namespace roadnet::hiti
