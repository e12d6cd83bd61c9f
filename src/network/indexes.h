// What all indexes have in common. Each records the stamp of the graph that it is right for. A write gives
// the graph a new stamp, so an index that cannot follow the write becomes stale by doing nothing.
#pragma once

#include <string>

#include "graph/graph_editor.h"
#include "hod/format.h"
#include "network/environment.h"

namespace roadnet {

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

class IndexType {
 public:
  virtual ~IndexType() = default;

  virtual IndexStatus status(ChunkStore& store) const = 0;
  // Brings an index that was current before `changes` up to the saved graph, or writes nothing and returns
  // false.
  virtual bool follow(ChunkStore& store, GraphEditor& graph, const GraphChanges& changes,
                      Urgency urgency) const = 0;
  // Builds it again with its options, from the stored graph and the indexes before it.
  virtual void rebuild(WritableNetwork& network) const = 0;
  // Throws Unreadable unless the current index is right for the graph.
  virtual void verify(NetworkStores& network) const = 0;
};

const IndexType& index_type(IndexKind kind);

template <class Header>
Header required_header(ChunkStore& store) {
  const auto header = read_header<Header>(store);
  if (!header) store.damaged("Its header is missing.");
  return *header;
}

StoredGraph open_graph(NetworkStores& network);
// Nothing unless there is a hierarchy, and in the hod order.
std::optional<hod::Header> hod_header(ChunkStore* hierarchy);

[[noreturn]] void throw_not_built(const std::string& network, IndexKind kind);
[[noreturn]] void throw_stale(const std::string& network, IndexKind kind);

}  // namespace roadnet
