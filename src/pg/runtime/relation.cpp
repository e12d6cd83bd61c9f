#include "pg/runtime/relation.h"

#include "pg/runtime/indexes.h"
#include "pg/runtime/snapshots.h"

extern "C" {
#include <catalog/pg_namespace.h>
#include <catalog/pg_proc.h>
}

namespace roadnet::pg {

void throw_missing(Oid relation) {
  throw OutdatedSnapshot("42P01", concat("relation with OID ", relation, " does not exist"),
                         "Name an existing table or view.");
}

RelationFacts facts_of(Oid relation) {
  HeapTuple tuple = call([&] { return SearchSysCache1(RELOID, ObjectIdGetDatum(relation)); });
  if (tuple == nullptr) throw_missing(relation);
  const auto* row = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
  const RelationFacts facts{row->relowner,
                            row->relkind,
                            row->relpersistence,
                            row->relrowsecurity,
                            row->relforcerowsecurity,
                            row->relnamespace,
                            row->relhassubclass,
                            HeapTupleHeaderGetXmin(tuple->t_data)};
  ReleaseSysCache(tuple);
  return facts;
}

std::string relation_name(Oid relation) {
  const char* name = call([&] { return get_rel_name(relation); });
  if (name == nullptr) throw_missing(relation);
  return name;
}

std::string qualified_name(Oid relation) {
  const std::string name = relation_name(relation);
  return call([&] {
    return quote_qualified_identifier(get_namespace_name(get_rel_namespace(relation)), name.c_str());
  });
}

std::string column_name(Oid relation, AttrNumber column) {
  return call([&] { return get_attname(relation, column, false); });
}

std::string quoted_name(const std::string& name) {
  return call([&] { return quote_identifier(name.c_str()); });
}

std::string quoted_literal(const std::string& text) {
  return call([&] { return quote_literal_cstr(text.c_str()); });
}

std::vector<Oid> oids_of(const List* list) {
  std::vector<Oid> oids(list_length(list));
  for (size_t i = 0; i < oids.size(); ++i) oids[i] = list_nth_oid(list, static_cast<int>(i));
  return oids;
}

bool has_index_on(Oid table, AttrNumber column, Oid method) {
  const OpenRelation relation(table, AccessShareLock);
  return nullptr != find_index(relation.get(), column, [&](Relation index) {
           return (method == InvalidOid || index->rd_rel->relam == method) &&
                  !(ActiveSnapshotSet() && is_late(index, GetActiveSnapshot()));
         });
}

void lock_relation(Oid relation, LOCKMODE lock) {
  call([&] { LockRelationOid(relation, lock); });
}

bool has_right(Oid catalog, Oid object, Oid role, AclMode right) {
  return ACLCHECK_OK == call([&] {
#if PG_VERSION_NUM >= 160000
           return object_aclcheck(catalog, object, role, right);
#else
           if (catalog == ProcedureRelationId) return pg_proc_aclcheck(object, role, right);
           if (catalog == NamespaceRelationId) return pg_namespace_aclcheck(object, role, right);
           return pg_foreign_server_aclcheck(object, role, right);
#endif
         });
}

ScanKeyData oid_key(AttrNumber column, Oid value) {
  ScanKeyData key;
  call([&] { ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(value)); });
  return key;
}

ScanKeyData name_key(AttrNumber column, const std::string& name) {
  ScanKeyData key;
  call([&] { ScanKeyInit(&key, column, BTEqualStrategyNumber, F_NAMEEQ, CStringGetDatum(name.c_str())); });
  return key;
}

void scan_catalog(Oid catalog, Oid index, std::vector<ScanKeyData> keys, Snapshot snapshot,
                  const std::function<void(HeapTuple)>& visit) {
  struct Scan {
    Relation relation;
    SysScanDesc rows;
    ~Scan() {
      if (aborting) return;
      systable_endscan(rows);
      table_close(relation, AccessShareLock);
    }
  };
  Relation relation = call([&] { return table_open(catalog, AccessShareLock); });
  const Scan scan{relation, call([&] {
                    return systable_beginscan(relation, index, index != InvalidOid, snapshot,
                                              static_cast<int>(keys.size()), keys.data());
                  })};
  while (HeapTuple tuple = call([&] { return systable_getnext(scan.rows); })) visit(tuple);
}

BriefLocks::BriefLocks() : outer_(CurrentResourceOwner) {
  CurrentResourceOwner = call([] { return ResourceOwnerCreate(CurrentResourceOwner, "roadnet"); });
}

BriefLocks::~BriefLocks() {
  ResourceOwner own = std::exchange(CurrentResourceOwner, outer_);
  if (aborting) return;
  for (const ResourceReleasePhase phase :
       {RESOURCE_RELEASE_BEFORE_LOCKS, RESOURCE_RELEASE_LOCKS, RESOURCE_RELEASE_AFTER_LOCKS})
    ResourceOwnerRelease(own, phase, false, false);
  ResourceOwnerDelete(own);
}

}  // namespace roadnet::pg
