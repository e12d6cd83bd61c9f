// What a new network's owner should know about its table.
#pragma once

#include "graph/stored_graph.h"
#include "pg/catalog/definition.h"

namespace roadnet::pg {
// Tells the owner which indexes the edge table lacks for queries by points.
void advise_on_indexes(const Definition& definition);

// Returns whether it warned.
bool warn_of_degrees_without_srid(Oid table, const std::string& geometry_column);

// For a hierarchy in the hod order that the separator order would suit, with memory for that many edges.
void warn_of_too_little_memory(const std::string& network, uint64_t edges);

// Warns if most vertices cannot reach each other.
void warn_of_small_components(const Definition& definition, const StoredGraph& roads);

}  // namespace roadnet::pg
