#include "pg/catalog/sources.h"

#include <set>

extern "C" {
#include <catalog/catalog.h>
#include <catalog/pg_inherits.h>
#include <optimizer/optimizer.h>
#include <rewrite/rewriteHandler.h>
}

namespace roadnet::pg {
namespace {

List* direct_parents(Oid table) {
  Relation catalog = table_open(InheritsRelationId, AccessShareLock);
  ScanKeyData key;
  ScanKeyInit(&key, Anum_pg_inherits_inhrelid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(table));
  SysScanDesc scan = systable_beginscan(catalog, InheritsRelidSeqnoIndexId, true, nullptr, 1, &key);
  List* parents = NIL;
  while (HeapTuple tuple = systable_getnext(scan)) {
    parents = lappend_oid(parents, reinterpret_cast<Form_pg_inherits>(GETSTRUCT(tuple))->inhparent);
  }
  systable_endscan(scan);
  table_close(catalog, AccessShareLock);
  return parents;
}

void add_with_ancestors(Oid table, std::set<Oid>& tables) {
  if (!tables.insert(table).second) return;
  for (const Oid parent : oids_of(call([&] { return direct_parents(table); })))
    add_with_ancestors(parent, tables);
}

class Search {
 public:
  explicit Search(const Definition& definition) : definition_(definition) {}

  Sources run() {
    visit(definition_.edges);
    for (const Oid table : tables_) {
      const RelationFacts facts = facts_of(table);
      if (facts.kind == RELKIND_FOREIGN_TABLE) {
        sources_.has_foreign_table = true;
        sources_.complete = false;
      } else if (facts.persistence != RELPERSISTENCE_TEMP) {
        sources_.tables.push_back(table);
        sources_.has_unlogged_table |= facts.persistence == RELPERSISTENCE_UNLOGGED;
      }
    }
    return sources_;
  }

 private:
  void visit(Oid relation) {
    if (!visited_.insert(relation).second) return;
    const char kind = facts_of(relation).kind;
    if (kind == RELKIND_VIEW) {
      const ViewFacts view = view_facts(relation);
      if (view.has_mutable_functions) sources_.complete = false;
      for (const Oid below : view.relations) visit(below);
    } else if ((kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE) && may_watch(relation)) {
      for (const Oid member : oids_of(call([&] { return find_all_inheritors(relation, NoLock, nullptr); }))) {
        add_with_ancestors(member, tables_);
      }
    } else {
      sources_.complete = false;
    }
  }

  bool may_watch(Oid table) const {
    return table == definition_.edges || call([&] {
             return !IsCatalogRelationOid(table) &&
                    pg_class_aclcheck(table, definition_.owner, ACL_TRIGGER) == ACLCHECK_OK;
           });
  }

  const Definition& definition_;
  std::set<Oid> visited_;
  std::set<Oid> tables_;
  Sources sources_;
};

}  // namespace

Sources sources_of(const Definition& definition) { return Search(definition).run(); }

bool follows_writes(const Definition& definition) {
  const char kind = facts_of(definition.edges).kind;
  return definition.maintenance == Maintenance::kImmediate &&
         (kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE);
}

bool descends_from(Oid table, Oid ancestor) {
  if (table == ancestor) return true;
  std::set<Oid> ancestors;
  add_with_ancestors(table, ancestors);
  return ancestors.contains(ancestor);
}

ViewFacts view_facts(Oid view) {
  const OpenRelation relation(view, AccessShareLock);
  List* relations = NIL;
  const bool has_mutable_functions = call([&] {
    auto* query = reinterpret_cast<Node*>(get_view_query(relation.get()));
    List* functions = NIL;
    bool has_row_security = false;
    extract_query_dependencies(query, &relations, &functions, &has_row_security);
    return contain_mutable_functions(query);
  });
  ViewFacts facts{oids_of(relations), has_mutable_functions, RelationHasSecurityInvoker(relation.get()),
                  RelationIsSecurityView(relation.get())};
  std::erase(facts.relations, view);
  return facts;
}

}  // namespace roadnet::pg
