#include "pg/network/network_tables.h"

#include "index/table.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/watching.h"
#include "pg/runtime/sql.h"
#include "storage/blob.h"

extern "C" {
#include <commands/tablecmds.h>
}

namespace roadnet::pg {
namespace {

void align_table(Oid table, const RelationFacts& edges, bool unlogged) {
  const RelationFacts facts = facts_of(table);
  const RunAs owner(facts.owner);
  const auto alter = [&](const std::string& change) {
    execute(concat("ALTER TABLE ", qualified_name(table), " ", change));
  };
  // Without policies, row security keeps out those who may read any table but not all of its rows.
  if (facts.row_security != edges.row_security)
    alter(concat(edges.row_security ? "ENABLE" : "DISABLE", " ROW LEVEL SECURITY"));
  if (facts.forced_row_security != edges.forced_row_security) {
    alter(concat(edges.forced_row_security ? "FORCE" : "NO FORCE", " ROW LEVEL SECURITY"));
  }
  // A crash empties an unlogged edge table, and must empty its network too.
  if ((facts.persistence == RELPERSISTENCE_UNLOGGED) != unlogged)
    alter(unlogged ? "SET UNLOGGED" : "SET LOGGED");
}

// The owner of the edges, and the row security of either table.
RelationFacts protection_of(const Definition& definition) {
  RelationFacts facts = facts_of(definition.edges);
  if (definition.turns == InvalidOid) return facts;
  facts.row_security |= facts_of(definition.turns).row_security;
  facts.forced_row_security |= facts_of(definition.turns).forced_row_security;
  return facts;
}

void give_to(Oid relation, Oid owner) {
  if (facts_of(relation).owner == owner) return;
  call([&] {
    ATExecChangeOwner(relation, owner, true, AccessExclusiveLock);
    CommandCounterIncrement();
  });
}

}  // namespace

NetworkTables::NetworkTables(const Definition& definition, Snapshot snapshot, Oid role)
    : NetworkTables(definition.name, snapshot, role) {
  has_turns_ = definition.has_turns();
  if (!definition.is_variant()) return;
  base_ = std::make_unique<NetworkTables>(definition.base_name(), snapshot, role);
  base_->has_turns_ = has_turns_;
  base_->copy_space_ = copy_space_;
}

std::unique_ptr<PageStore> NetworkTables::open(Oid table, const std::string& title) {
  auto store = std::make_unique<PageStore>(table, snapshot_, title, refresh_hint(name_));
  store->copies().restart_in(*copy_space_);
  return store;
}

PageStore& NetworkTables::required(std::unique_ptr<PageStore>& store, const char* part, const char* what) {
  if (store) return *store;
  const std::string title = concat("the ", what, " of network \"", name_, "\"");
  const Oid table = find_object(name_, part, AccessShareLock);
  if (table == InvalidOid)
    throw Unreadable(sqlstate::kDamaged, title + " is damaged", refresh_hint(name_), "Its table is missing.");
  store = open(table, title);
  return *store;
}

PageStore& NetworkTables::graph() { return required(graph_, kGraphPart, "graph"); }

std::optional<TurnStores> NetworkTables::turns() {
  if (!has_turns_) return std::nullopt;
  return TurnStores{&base().required(base().rules_, kRulesPart, "copy of the turn rules"),
                    &required(states_, kStatesPart, "graph of the turns")};
}

bool NetworkTables::is_empty() {
  return graph().is_empty() || (turns() && (base().rules_->is_empty() || states_->is_empty()));
}

PageStore* NetworkTables::index(IndexName index) {
  if (const auto known = indexes_.find(index); known != indexes_.end()) return known->second.get();
  std::unique_ptr<PageStore> store;
  if (const Oid table = find_object(name_, index, AccessShareLock); table != InvalidOid) {
    store = open(table, concat("index \"", index, "\" of network \"", name_, "\""));
    if (is_too_new(*store)) store.reset();
  }
  return (indexes_[index] = std::move(store)).get();
}

bool NetworkTables::is_too_new(const PageStore& store) const {
  return !store.locate(chunk_key(kHeaderKey), snapshot_) && store.locate(chunk_key(kHeaderKey), SnapshotSelf);
}

template <class Visit>
void NetworkTables::for_each_open_store(Visit visit) {
  for (PageStore* store : {graph_.get(), rules_.get(), states_.get()}) {
    if (store != nullptr) visit(*store);
  }
  for (const auto& [index, store] : indexes_) {
    if (store) visit(*store);
  }
  if (base_) base_->for_each_open_store(visit);
}

std::vector<PageStore*> NetworkTables::open_stores() {
  std::vector<PageStore*> stores;
  for_each_open_store([&](PageStore& store) { stores.push_back(&store); });
  return stores;
}

void NetworkTables::set_snapshot(Snapshot snapshot) {
  if (std::exchange(snapshot_, snapshot) == snapshot) return;
  if (base_) base_->snapshot_ = snapshot;
  for_each_open_store([&](PageStore& store) { store.set_snapshot(snapshot); });
}

void NetworkTables::allow_copies(size_t bytes) {
  for_each_open_store([&](PageStore& store) { store.copies().restart_in(*copy_space_); });
  copy_space_->reset(bytes);
}

std::vector<std::string_view> table_parts() {
  std::vector<std::string_view> parts{kGraphPart, kRulesPart, kStatesPart};
  parts.insert(parts.end(), index_names().begin(), index_names().end());
  return parts;
}

void create_table(const Definition& definition, std::string_view part) {
  const bool unlogged = sources_of(definition).has_unlogged_table;
  const Oid table = create_chunk_table(definition.name, part, definition.owner, unlogged);
  align_table(table, protection_of(definition), unlogged);
  watch_storage(definition.name, table);
}

std::vector<Definition> with_variants(const Definition& definition) {
  std::vector<Definition> all = definition.is_variant() ? std::vector<Definition>() : variants_of(definition);
  all.insert(all.begin(), definition);
  return all;
}

void create_missing_tables(const Definition& definition) {
  for (const Definition& member : with_variants(definition)) {
    for (const std::string_view part : {kGraphPart, kRulesPart, kStatesPart}) {
      const bool is_needed =
          part == kGraphPart || (member.has_turns() && (part == kStatesPart || !member.is_variant()));
      if (is_needed && find_object(member.name, part, AccessShareLock) == InvalidOid)
        create_table(member, part);
    }
  }
}

std::vector<Oid> stored_tables(const std::string& network, LOCKMODE lock) {
  std::vector<Oid> tables;
  for (const std::string_view part : table_parts()) tables.push_back(find_object(network, part, lock));
  std::erase(tables, InvalidOid);
  return tables;
}

bool try_to_lock_tables(const Definition& definition) {
  std::vector<Oid> tables = stored_tables(definition.name, NoLock);
  if (definition.is_variant())
    std::ranges::copy(stored_tables(definition.base_name(), NoLock), std::back_inserter(tables));
  return std::ranges::all_of(tables, [](Oid table) {
    return call([&] { return ConditionalLockRelationOid(table, AccessShareLock); });
  });
}

void align_with_edges(const Definition& definition) {
  const RelationFacts edges = protection_of(definition);
  const bool unlogged = sources_of(definition).has_unlogged_table;
  for (const Definition& member : with_variants(definition)) {
    give_to(member.view, edges.owner);
    for (const Oid table : stored_tables(member.name, AccessShareLock)) {
      give_to(table, edges.owner);
      align_table(table, edges, unlogged);
    }
  }
}

int64_t table_bytes(const std::string& network, std::string_view part) {
  const Oid table = find_object(network, part, AccessShareLock);
  if (table == InvalidOid) return 0;
  return call(
      [&] { return DatumGetInt64(DirectFunctionCall1(pg_total_relation_size, ObjectIdGetDatum(table))); });
}

}  // namespace roadnet::pg
