#include "pg/runtime/relation.h"

namespace roadnet::pg {
namespace {

[[noreturn]] void throw_missing(Oid relation) {
  throw Error("42P01", concat("relation with OID ", relation, " does not exist"),
              "Name an existing table or view.");
}

}  // namespace

RelationFacts facts_of(Oid relation) {
  HeapTuple tuple = call([&] { return SearchSysCache1(RELOID, ObjectIdGetDatum(relation)); });
  if (tuple == nullptr) throw_missing(relation);
  const auto* row = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
  const RelationFacts facts{row->relowner, row->relkind, row->relpersistence, row->relrowsecurity,
                            row->relforcerowsecurity};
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
  return std::ranges::any_of(
      oids_of(call([&] { return RelationGetIndexList(relation.get()); })), [&](Oid oid) {
        const OpenRelation index(oid, AccessShareLock);
        return index->rd_index->indkey.values[0] == column && index->rd_index->indisvalid &&
               (method == InvalidOid || index->rd_rel->relam == method) &&
               call([&] { return RelationGetIndexPredicate(index.get()); }) == NIL;
      });
}

void lock_relation(Oid relation, LOCKMODE lock) {
  call([&] { LockRelationOid(relation, lock); });
}

}  // namespace roadnet::pg
