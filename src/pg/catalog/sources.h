// Which tables a network's edges come from.
#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

struct Sources {
  // The tables at which a statement can be aimed to change the edges: with partitions, children and parents.
  std::vector<Oid> tables;
  // False if the edges can also change in ways that no trigger of ours sees.
  bool complete = true;
  bool has_foreign_table = false;
  bool has_unlogged_table = false;
};

Sources sources_of(const Definition& definition);

// Whether writes change the network at once, rather than mark it out of date.
bool follows_writes(const Definition& definition);

// Whether `table` is `ancestor`, or a partition or child of it at any depth.
bool descends_from(Oid table, Oid ancestor);

struct ViewFacts {
  std::vector<Oid> relations;  // that it reads directly
  bool has_mutable_functions;
  bool security_invoker;
  bool security_barrier;
};

ViewFacts view_facts(Oid view);

}  // namespace roadnet::pg
