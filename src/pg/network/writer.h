#pragma once

#include "index/environment.h"
#include "pg/network/network_tables.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/workspace.h"
#include "pg/store/change_marks.h"

namespace roadnet::pg {

// A network held for writing, as its owner. It sees what the writers before it committed; a transaction whose
// snapshot is too old for that gets a serialization error.
class Writer : public WritableNetwork {
 public:
  explicit Writer(Definition definition);

  const Definition& definition() const { return definition_; }
  // Call when the stored graph has been brought up to the whole table.
  void mark_current();

  const std::string& name() const override { return definition_.name; }
  ChunkStore& graph() override { return tables_.graph(); }
  std::optional<TurnStores> turns() override { return tables_.turns(); }
  ChunkStore* index(IndexName index) override { return tables_.index(index); }
  ForeignServers& servers() override { return tables_.servers(); }
  ForeignServers& writable_servers() override { return tables_.servers(); }
  ChunkStore& create_index(IndexName index) override;
  void drop_index(IndexName index) override;
  void publish() override;
  void scan_edges(const EdgeVisitor& visit) override;
  uint64_t expected_edges() override;
  std::vector<Edge> read_edges(std::span<const EdgeId> ids) override;
  void scan_rules(const RuleVisitor& visit) override;
  std::vector<TurnRule> read_rules(std::span<const EdgeId> last_edges) override;
  std::optional<Cost> u_turn_cost() const override { return definition_.u_turn_cost; }
  void pass_over_rules(uint64_t count, const TurnRule& first) override;
  void scan_vertex_points(const std::function<void(VertexId, Point)>& visit) override;
  void notice(const std::string& message, const std::string& hint) override;
  unsigned workers() const override;
  Workspace workspace() const override { return maintenance_workspace(); }
  uint64_t most_edges_in_memory() const override { return pg::most_edges_in_memory(); }

  // Empties the tables of the turns that it once had. Dropping them would make its readers wait.
  void clear_turns();
  // For a writer who may not read every edge.
  void hide_other_rows() { warns_ = warns_of_rules_ = false; }
  bool is_marked() { return is_marked_changed(tables_.graph(), snapshot_.get()); }
  // Whether nothing has been stored or restored yet.
  bool is_empty() { return tables_.is_empty(); }

  // For a new network, whose triggers did not see what others wrote since this transaction's snapshot.
  void require_table_unchanged();

 private:
  void require_latest_version();

  Definition definition_;  // locked before the snapshot is taken
  ActiveSnapshot snapshot_{ActiveSnapshot::kOfTransaction};
  NetworkTables tables_;  // with the caller's user mappings
  RunAs owner_;
  ProgressNotices progress_;
  bool warns_of_rules_ = true;
  bool warns_ = true;  // of NULL costs, once for the whole table
};

}  // namespace roadnet::pg
