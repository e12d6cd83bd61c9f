// Carries changes of the edge and turn tables into the stored graph and its indexes, for a base and all its
// variants. All ways read the rows as they now are, rather than replay what a statement did, so nested and
// repeated calls need no order.
#pragma once

#include "index/index_type.h"

namespace roadnet {

void follow_rows(WritableNetwork& network, std::span<const EdgeMention> mentions);
// For the rules that end in these edges.
void follow_rules(WritableNetwork& network, std::vector<EdgeId> last_edges);
void follow_table(WritableNetwork& network, Urgency urgency);

// Whether the stored graphs and rules have exactly the rows of their tables.
bool matches_table(WritableNetwork& network);

// From this many rows on, reading the whole table is quicker than finding each.
inline size_t most_rows_to_follow(const GraphHeader& header) { return 500 + header.edge_count / 20; }

}  // namespace roadnet
