// Which tables a network's edges and turns come from.
#pragma once

#include <set>

#include "pg/catalog/definition.h"

namespace roadnet::pg {

struct Sources {
  // The tables at which a statement can be aimed to change the edges: with partitions, children and parents.
  std::vector<Oid> tables;
  // Those whose writes are followed.
  std::set<Oid> followed;
  // Those, and every view and other relation on the way to them.
  std::set<Oid> relations;
  // False if the edges can also change in ways that no trigger of ours sees.
  bool complete = true;
  bool has_temporary_table = false;
  bool has_foreign_table = false;
  bool has_unlogged_table = false;
};

// Takes no lock.
Sources sources_of(const Definition& definition);
Sources sources_of(const Definition& definition, Oid input);

// Whether writes change the network at once, rather than mark it out of date.
bool follows_writes(const Definition& definition, Oid input);
inline bool follows_writes(const Definition& definition) {
  return follows_writes(definition, definition.edges);
}

// Whether `table` is `ancestor`, or a partition or child of it at any depth.
bool descends_from(Oid table, Oid ancestor);

// The top of the table's family of partitions or children.
Oid topmost_ancestor(Oid table);

// Keeps rewrites and drops away from all that a scan of the edges or turns reads, until the transaction ends.
void lock_sources(const Definition& definition);
// Does that, and throws OutdatedSnapshot if such a scan would miss rows that the active snapshot should see.
// Call it before reading the edges.
void require_edges_visible(const Definition& definition);

}  // namespace roadnet::pg
