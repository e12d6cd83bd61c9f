#pragma once

#include <optional>
#include <vector>

#include "base/workers.h"
#include "partition/adjacency.h"

namespace roadnet {

// The most vertices that one node of the separator tree may see: its own, and its borders.
inline constexpr uint32_t kMaxWidth = 4096;

// The vertices in nested-dissection order, separators after the parts that they separate; nothing if the
// graph has no small separators. The order does not depend on the number of workers, and on their memory only
// where METIS would need more.
std::optional<std::vector<Vertex>> dissection_order(Adjacency graph, Workers workers);

}  // namespace roadnet
