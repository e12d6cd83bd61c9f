// The searches that a server runs for the coordinator. Each stands alone, so any replica can take any of
// them.
#pragma once

#include "index/hiti/servers.h"
#include "index/hiti/spah.h"

namespace roadnet::hiti {

struct Task {
  enum Kind : uint32_t {
    kEndDistances,  // between the ends that lie in the shard, and between each and its boundary
    kCrossing,      // from `costs` at the boundary, to the boundary
    kInnerPath,     // between both ends
    kFirstPath,     // from the start to boundary vertex `to`
    kWithinPath,    // from boundary vertex `from` to `to`
    kLastPath,      // from boundary vertex `from` to the end
  };

  Kind kind;
  CellRef shard;
  CellChain start{};
  CellChain end{};
  uint32_t from = 0;
  uint32_t to = 0;
  std::vector<Cost> costs{};
  Cost limit = kInfinity;

  void put(RecordBuilder& record) const;
  static Task parse(RecordParser& record);
};

struct Result {
  Cost best = kInfinity;
  std::vector<Cost> outward;      // at the shard's boundary, from the start or the entries
  std::vector<Cost> inward;       // from there to the end
  std::vector<uint32_t> entries;  // of a crossing: where each outward cost came in
  Path path;
  uint64_t vertices_settled = 0;
  uint64_t links_read = 0;

  void put(RecordBuilder& record) const;
  static Result parse(RecordParser& record);
};

// Answers a message of tasks with one of results.
Message run_tasks(ChunkStore& cells, Bytes request);

}  // namespace roadnet::hiti
