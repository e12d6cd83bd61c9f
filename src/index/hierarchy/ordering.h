// Building the graph and its hierarchy together: the separator order also numbers the graph's vertices. This
// is where a graph that does not suit that order is handed to the hod order.
#pragma once

#include "graph/local_graph.h"
#include "index/index_type.h"
#include "partition/separator_tree.h"

namespace roadnet {

enum class Ordering { kAuto, kSeparator, kHod, kNone };
template <>
struct Words<Ordering> {
  static constexpr std::array kAll{"auto", "separator", "hod", "none"};
};

struct NoSmallSeparators : Error {
  NoSmallSeparators(const std::string& network, uint64_t vertex_count,
                    const char* hint = "Use 'auto' in place of 'separator'.")
      : Error(sqlstate::kLimitExceeded, concat("network \"", network, "\" has no small separators"), hint,
              "The separator order suits road networks; on this graph it would need too many shortcuts."),
        vertices(vertex_count) {}

  uint64_t vertices;
};

// Stores the graph anew from the edge table, and the hierarchy with it, for a base and all its variants.
void build_graph(WritableNetwork& network, Ordering ordering);
// Gives the network all the costs of its hierarchy anew, for the shape that the base has.
void customize_anew(WritableNetwork& network);
// In the separator order if it suits the graph and there are at most that many edges, else in the hod order.
void build_in_either_order(WritableNetwork& network, uint64_t most_edges);
// If the hierarchy took the hod order for want of memory, the `most_edges` that the separator order needs.
std::optional<uint64_t> size_that_did_not_fit(NetworkStores& network);
// Gives the network a fresh hierarchy in separator order, or throws NoSmallSeparators. It refuses to replace
// one in the hod order that was chosen for its size or by the user. True if it had to build.
bool ensure_separator_order(WritableNetwork& network, const char* hint_if_in_hod_order);

// The nodes and order of the stored graph's separator tree: the hierarchy's, or else a new one.
SeparatorTree separator_tree_of(WritableNetwork& network, const LocalGraph& graph);

// The type that owns the network's hierarchy; the separator order's if it has none.
const HierarchyType& hierarchy_type_of(NetworkStores& network);

}  // namespace roadnet
