#include "pg/catalog/sources.h"

#include "pg/catalog/views.h"
#include "pg/runtime/snapshots.h"

extern "C" {
#include <catalog/catalog.h>
#include <catalog/pg_inherits.h>
}

namespace roadnet::pg {
namespace {

std::vector<Oid> direct_parents(Oid table) {
  std::vector<Oid> parents;
  scan_catalog(InheritsRelationId, InheritsRelidSeqnoIndexId, {oid_key(Anum_pg_inherits_inhrelid, table)},
               nullptr, [&](HeapTuple tuple) {
                 parents.push_back(reinterpret_cast<Form_pg_inherits>(GETSTRUCT(tuple))->inhparent);
               });
  return parents;
}

// Locks the relation and all beneath it, from the top down as a query would.
void lock_tree(Oid relation, std::vector<Oid>& locked) {
  if (std::ranges::count(locked, relation) > 0) return;
  lock_relation(relation, AccessShareLock);
  const RelationFacts facts = facts_of(relation);
  locked.push_back(relation);
  if (facts.kind == RELKIND_VIEW) {
    for (const Oid below : view_facts(relation).relations) lock_tree(below, locked);
  } else if (facts.may_have_children) {
    const std::vector<Oid> family =
        oids_of(call([&] { return find_all_inheritors(relation, AccessShareLock, nullptr); }));
    locked.insert(locked.end(), family.begin() + 1, family.end());
  }
}

std::vector<Oid> lock_all(const Definition& definition) {
  std::vector<Oid> locked;
  for (const Input& input : definition.inputs()) lock_tree(input.relation, locked);
  return locked;
}

void add_with_ancestors(Oid table, std::set<Oid>& tables) {
  if (!tables.insert(table).second) return;
  for (const Oid parent : direct_parents(table)) add_with_ancestors(parent, tables);
}

class Search {
 public:
  Search(const Definition& definition, Oid input) : definition_(definition), input_(input) {}

  Sources run() {
    visit(input_);
    for (const Oid table : tables_) {
      const RelationFacts facts = facts_of(table);
      if (facts.kind == RELKIND_FOREIGN_TABLE) {
        sources_.has_foreign_table = true;
        sources_.complete = false;
      } else if (facts.persistence == RELPERSISTENCE_TEMP) {
        sources_.has_temporary_table = true;
      } else {
        sources_.tables.push_back(table);
        sources_.has_unlogged_table |= facts.persistence == RELPERSISTENCE_UNLOGGED;
      }
    }
    sources_.relations.insert(tables_.begin(), tables_.end());
    if (follows_writes(definition_, input_))
      sources_.followed.insert(sources_.tables.begin(), sources_.tables.end());
    return sources_;
  }

 private:
  void visit(Oid relation) {
    if (!sources_.relations.insert(relation).second) return;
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
    return table == input_ || call([&] {
             return !IsCatalogRelationOid(table) &&
                    pg_class_aclcheck(table, definition_.owner, ACL_TRIGGER) == ACLCHECK_OK;
           });
  }

  const Definition& definition_;
  Oid input_;
  std::set<Oid> tables_;
  Sources sources_;
};

}  // namespace

Sources sources_of(const Definition& definition, Oid input) { return Search(definition, input).run(); }

Sources sources_of(const Definition& definition) {
  Sources all = sources_of(definition, definition.edges);
  if (definition.turns == InvalidOid) return all;
  Sources more = sources_of(definition, definition.turns);
  for (const Oid table : more.tables) {
    if (std::ranges::count(all.tables, table) == 0) all.tables.push_back(table);
  }
  all.followed.merge(more.followed);
  all.relations.merge(more.relations);
  all.complete &= more.complete;
  all.has_temporary_table |= more.has_temporary_table;
  all.has_foreign_table |= more.has_foreign_table;
  all.has_unlogged_table |= more.has_unlogged_table;
  return all;
}

bool follows_writes(const Definition& definition, Oid input) {
  const char kind = facts_of(input).kind;
  return definition.maintenance == Maintenance::kImmediate &&
         (kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE);
}

bool descends_from(Oid table, Oid ancestor) {
  if (table == ancestor) return true;
  std::set<Oid> ancestors;
  add_with_ancestors(table, ancestors);
  return ancestors.contains(ancestor);
}

Oid topmost_ancestor(Oid table) {
  const std::vector<Oid> parents = direct_parents(table);
  return parents.empty() ? table : topmost_ancestor(parents.front());
}

void lock_sources(const Definition& definition) { lock_all(definition); }

void require_edges_visible(const Definition& definition) {
  for (const Oid relation : lock_all(definition)) {
    const RelationFacts facts = facts_of(relation);
    if (facts.may_have_children || facts.kind == RELKIND_PARTITIONED_TABLE)
      require_same_children(relation, GetActiveSnapshot());
    if (facts.kind == RELKIND_RELATION || facts.kind == RELKIND_MATVIEW)
      require_storage_visible(relation, GetActiveSnapshot());
  }
}

}  // namespace roadnet::pg
