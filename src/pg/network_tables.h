// The tables that hold a network's structures.
#pragma once

#include "network/environment.h"
#include "pg/definition.h"
#include "pg/foreign_servers.h"
#include "pg/page_store.h"

namespace roadnet::pg {

inline constexpr const char* kGraphPart = "graph";

class NetworkTables : public NetworkStores {
 public:
  // Other servers are reached by the user mappings of `role`.
  NetworkTables(std::string network, Snapshot snapshot, Oid role = GetUserId())
      : name_(std::move(network)), snapshot_(snapshot), servers_(*this, role) {}

  const std::string& name() const override { return name_; }
  PageStore& graph() override;
  // Null also if the index was built after the snapshot.
  PageStore* index(IndexKind kind) override;
  ForeignServers& servers() override { return servers_; }

  // Whether the network was created after the snapshot.
  bool is_too_new() { return is_too_new(graph()); }
  void set_snapshot(Snapshot snapshot);
  // After an index's table was made or dropped.
  void forget(IndexKind kind) { indexes_.at(static_cast<size_t>(kind)) = {}; }
  std::vector<PageStore*> open_stores();

 private:
  struct Index {
    bool looked_for = false;
    std::unique_ptr<PageStore> store;
  };

  bool is_too_new(const PageStore& store) const;

  std::string name_;
  Snapshot snapshot_;
  ForeignServers servers_;
  std::unique_ptr<PageStore> graph_;
  std::array<Index, kIndexKinds.size()> indexes_;
};

// The parts for which a network can have a table: the graph and each index.
std::vector<const char*> table_parts();
Oid create_chunk_table(const std::string& name, const char* part, Oid owner, bool unlogged);
void create_table(const Definition& definition, const char* part);
// Gives the network's relations the owner, row security and durability of its edges.
void align_with_edges(const Definition& definition);
// With indexes; 0 if there is no such table.
int64_t table_bytes(const std::string& network, const char* part);

}  // namespace roadnet::pg
