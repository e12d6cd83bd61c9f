#pragma once

#include "graph/local_graph.h"
#include "network/environment.h"
#include "partition/separator_tree.h"

namespace roadnet {

struct NoSmallSeparators : Error {
  NoSmallSeparators(const std::string& network, uint64_t vertex_count,
                    const char* hint = "Use 'auto' in place of 'separator'.")
      : Error(sqlstate::kLimitExceeded, concat("network \"", network, "\" has no small separators"), hint,
              "The separator order suits road networks; on this graph it would need too many shortcuts."),
        vertices(vertex_count) {}

  uint64_t vertices;
};

// Stores the graph anew from the edge table, and the hierarchy with it. The separator order numbers the
// vertices.
void build_graph(WritableNetwork& network, Ordering ordering);
// The same, in the order that the hierarchy has.
void rebuild_graph(WritableNetwork& network);
// Stores only the graph anew, within the workspace. Its indexes become stale.
void stream_graph(WritableNetwork& network);

// The nodes and order of the stored graph's separator tree: the hierarchy's, or else a new one.
SeparatorTree separator_tree_of(WritableNetwork& network, const LocalGraph& graph);

// Whether a built index is readable, current, and as a new build would make it.
bool is_fresh(WritableNetwork& network, IndexKind kind);

// Rebuilds every index that is not fresh.
void rebuild_stale_indexes(WritableNetwork& network);

// Brings everything up to the edge table by the cheapest means, and mends any damage.
void refresh(WritableNetwork& network);

}  // namespace roadnet
