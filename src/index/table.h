// The table of all indexes.
#pragma once

#include "index/index_type.h"

namespace roadnet {

// In the order in which they are built: each may use those before it.
const std::vector<const IndexType*>& index_types();
// The same, the fastest at searching first.
const std::vector<const IndexType*>& index_types_by_speed();

// Each name once, in the order of building.
const std::vector<IndexName>& index_names();
// Null if the network has no index of that name.
const IndexType* built_index(NetworkStores& network, IndexName name);
// In whichever order it is; null if the network has none.
const HierarchyType* built_hierarchy(NetworkStores& network);

// These take a word in any letter case, or raise the error that lists the right ones.
IndexName parse_index_name(std::string_view word);
Method parse_method(std::string_view word);

}  // namespace roadnet
