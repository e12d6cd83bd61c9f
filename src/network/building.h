#pragma once

#include "network/environment.h"

namespace roadnet {

struct NoSmallSeparators : Error {
  NoSmallSeparators(const std::string& message, uint64_t vertex_count)
      : Error(sqlstate::kLimitExceeded, message, "Use 'auto' in place of 'separator'.",
              "The separator order suits road networks; on this graph it would need too many shortcuts."),
        vertices(vertex_count) {}

  uint64_t vertices;
};

// Stores the graph anew from the edge table, and the hierarchy with it, whose order numbers the vertices.
void build_graph(WritableNetwork& network, Ordering ordering);

// Whether a built index is readable, current, and as a new build would make it.
bool is_fresh(WritableNetwork& network, IndexKind kind);

// Rebuilds every index that is not fresh.
void rebuild_stale_indexes(WritableNetwork& network);

// Brings everything up to the edge table by the cheapest means, and mends any damage.
void refresh(WritableNetwork& network);

}  // namespace roadnet
