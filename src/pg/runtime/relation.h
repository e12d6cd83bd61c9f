#pragma once

#include "pg/runtime/guard.h"

namespace roadnet::pg {

// A relation open for the length of a scope. Its lock lasts until the transaction ends.
class OpenRelation {
 public:
  OpenRelation(Oid oid, LOCKMODE lock) : relation_(call([&] { return relation_open(oid, lock); })) {}
  OpenRelation(const OpenRelation&) = delete;
  OpenRelation& operator=(const OpenRelation&) = delete;
  ~OpenRelation() {
    if (!aborting) relation_close(relation_, NoLock);
  }

  Relation get() const { return relation_; }
  Relation operator->() const { return relation_; }

 private:
  Relation relation_;
};

// What pg_class says of a relation, read without locking it.
struct RelationFacts {
  Oid owner;
  char kind;
  char persistence;
  bool row_security;
  bool forced_row_security;
  Oid schema;
  bool may_have_children;
  TransactionId changed_by;
};

// Like all that follow, it throws OutdatedSnapshot if the relation is gone.
RelationFacts facts_of(Oid relation);
[[noreturn]] void throw_missing(Oid relation);
std::string relation_name(Oid relation);
// Qualified and quoted, for use in SQL.
std::string qualified_name(Oid relation);
std::string column_name(Oid relation, AttrNumber column);
std::string quoted_name(const std::string& name);
std::string quoted_literal(const std::string& text);
std::vector<Oid> oids_of(const List* list);
// Whether a valid index over all rows starts with that column; of any access method if none is given.
bool has_index_on(Oid table, AttrNumber column, Oid method = InvalidOid);
void lock_relation(Oid relation, LOCKMODE lock);
// For a function, a schema or a foreign server, by the catalog that lists it.
bool has_right(Oid catalog, Oid object, Oid role, AclMode right);

// A condition of a catalog scan. `name` must outlive the scan.
ScanKeyData oid_key(AttrNumber column, Oid value);
ScanKeyData name_key(AttrNumber column, const std::string& name);
// Visits the matching rows of a catalog, by an index unless that is InvalidOid. A null snapshot is the
// catalog's own, which sees all that has been committed.
void scan_catalog(Oid catalog, Oid index, std::vector<ScanKeyData> keys, Snapshot snapshot,
                  const std::function<void(HeapTuple)>& visit);

// The locks that are taken while one lives go with it, rather than with the transaction. For looking only.
class BriefLocks {
 public:
  BriefLocks();
  BriefLocks(const BriefLocks&) = delete;
  BriefLocks& operator=(const BriefLocks&) = delete;
  ~BriefLocks();

 private:
  ResourceOwner outer_;
};

}  // namespace roadnet::pg
