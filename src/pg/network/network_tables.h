// The tables that hold a network's structures.
#pragma once

#include <map>

#include "index/environment.h"
#include "index/hiti/format.h"
#include "pg/catalog/definition.h"
#include "pg/remote/foreign_servers.h"
#include "pg/store/page_store.h"

namespace roadnet::pg {

class NetworkTables : public NetworkStores {
 public:
  // Other servers are reached by the user mappings of `role`.
  NetworkTables(std::string network, Snapshot snapshot, Oid role = GetUserId())
      : name_(std::move(network)),
        snapshot_(snapshot),
        servers_(name_, role, [this] { return index(hiti::Stored::kName)->is_superseded(); }) {}

  NetworkTables(const Definition& definition, Snapshot snapshot, Oid role = GetUserId());

  const std::string& name() const override { return name_; }
  NetworkTables& base() override { return base_ ? *base_ : *this; }
  PageStore& graph() override;
  // Only if it was made from a definition.
  std::optional<TurnStores> turns() override;
  // Whether nothing of its graphs or rules has been stored or restored yet.
  bool is_empty();
  // Null also if the index was built after the snapshot.
  PageStore* index(IndexName index) override;
  ForeignServers& servers() override { return servers_; }

  // Whether the network was created after the snapshot.
  bool is_too_new() { return is_too_new(graph()); }
  void set_snapshot(Snapshot snapshot);
  // For tables that are only read, and only by equal snapshots. Frees the copies made so far.
  void allow_copies(size_t bytes);
  // After an index's table was made or dropped.
  void forget(IndexName index) { indexes_.erase(index); }
  std::vector<PageStore*> open_stores();

 private:
  bool is_too_new(const PageStore& store) const;
  template <class Visit>
  void for_each_open_store(Visit visit);
  std::unique_ptr<PageStore> open(Oid table, const std::string& title);
  PageStore& required(std::unique_ptr<PageStore>& store, const char* part, const char* what);

  std::string name_;
  Snapshot snapshot_;
  ForeignServers servers_;
  bool has_turns_ = false;
  CopySpace own_space_;
  CopySpace* copy_space_ = &own_space_;
  std::unique_ptr<NetworkTables> base_;  // of a variant
  std::unique_ptr<PageStore> graph_;
  std::unique_ptr<PageStore> rules_;
  std::unique_ptr<PageStore> states_;
  std::map<IndexName, std::unique_ptr<PageStore>> indexes_;  // null if it was looked for in vain
};

// The parts for which a network can have a table: its graphs, its rules and each index.
std::vector<std::string_view> table_parts();
// Those of its graphs and rules, and for a base those of its variants, where they are missing.
void create_missing_tables(const Definition& definition);
void create_table(const Definition& definition, std::string_view part);
std::vector<Oid> stored_tables(const std::string& network, LOCKMODE lock);
// A base or variant, and for a base its variants after it.
std::vector<Definition> with_variants(const Definition& definition);
// Locks those that it reads; false if that would mean waiting.
bool try_to_lock_tables(const Definition& definition);
// Gives the relations of a network and its variants the owner, row security and durability of its edges.
void align_with_edges(const Definition& definition);
// With indexes; 0 if there is no such table.
int64_t table_bytes(const std::string& network, std::string_view part);

}  // namespace roadnet::pg
