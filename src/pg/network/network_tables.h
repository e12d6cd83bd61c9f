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

  const std::string& name() const override { return name_; }
  PageStore& graph() override;
  // Null also if the index was built after the snapshot.
  PageStore* index(IndexName index) override;
  ForeignServers& servers() override { return servers_; }

  // Whether the network was created after the snapshot.
  bool is_too_new() { return is_too_new(graph()); }
  void set_snapshot(Snapshot snapshot);
  // After an index's table was made or dropped.
  void forget(IndexName index) { indexes_.erase(index); }
  std::vector<PageStore*> open_stores();

 private:
  bool is_too_new(const PageStore& store) const;

  std::string name_;
  Snapshot snapshot_;
  ForeignServers servers_;
  std::unique_ptr<PageStore> graph_;
  std::map<IndexName, std::unique_ptr<PageStore>> indexes_;  // null if it was looked for in vain
};

// The parts for which a network can have a table: the graph and each index.
std::vector<std::string_view> table_parts();
void create_table(const Definition& definition, std::string_view part);
std::vector<Oid> stored_tables(const std::string& network, LOCKMODE lock);
// Locks them for reading; false if that would mean waiting.
bool try_to_lock_tables(const std::string& network);
// Gives the network's relations the owner, row security and durability of its edges.
void align_with_edges(const Definition& definition);
// With indexes; 0 if there is no such table.
int64_t table_bytes(const std::string& network, std::string_view part);

}  // namespace roadnet::pg
