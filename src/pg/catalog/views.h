// Reads views from the catalog without locking them, so that nobody waits for a transaction that is dropping
// or replacing one.
#pragma once

#include "pg/runtime/relation.h"

namespace roadnet::pg {

// As the snapshot sees it, or as it is now if that is null; null if there is no such view. Valid until the
// next call.
Query* view_query(Oid view, Snapshot snapshot);

struct ViewFacts {
  std::vector<Oid> relations;  // that it reads directly
  bool has_mutable_functions;
  bool security_invoker;
  bool security_barrier;
};

ViewFacts view_facts(Oid view);

// Whether a view calls one of the functions: itself, through other views or operators, or in the body of a
// function that it calls.
bool view_calls(Oid view, std::span<const int64_t> functions);

}  // namespace roadnet::pg
