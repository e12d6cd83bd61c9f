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
//
// A base and its variants are always held together. The writer of the one that was named keeps the others.
class Writer : public WritableNetwork {
 public:
  explicit Writer(const Definition& definition);

  const Definition& definition() const { return definition_; }
  // The base comes first.
  std::span<Writer* const> family() const { return shared_->family; }
  // Call when the stored graph has been brought up to the whole table.
  void mark_current();

  const std::string& name() const override { return definition_.name; }
  Writer& base() override { return *family().front(); }
  std::vector<WritableNetwork*> variants() override;
  ChunkStore& graph() override { return tables_.graph(); }
  std::optional<TurnStores> turns() override { return tables_.turns(); }
  ChunkStore* index(IndexName index) override { return tables_.index(index); }
  ForeignServers& servers() override { return tables_.servers(); }
  ForeignServers& writable_servers() override { return tables_.servers(); }
  ChunkStore& create_index(IndexName index) override;
  void drop_index(IndexName index) override;
  void publish() override;
  void scan_rows(const RowVisitor& visit) override;
  uint64_t expected_edges() override;
  void scan_rows_by_id(std::span<const EdgeId> ids, const RowVisitor& visit) override;
  CostOptions cost_options() const override { return definition_.cost_options(); }
  void scan_rules(const RuleVisitor& visit) override;
  std::vector<TurnRule> read_rules(std::span<const EdgeId> last_edges) override;
  std::optional<Cost> u_turn_cost() const override { return definition_.u_turn_cost; }
  void pass_over_rules(uint64_t count, const TurnRule& first) override;
  void scan_vertex_points(const std::function<void(VertexId, Point)>& visit) override;
  void notice(const std::string& message, const std::string& hint) override;
  void warn_of_too_little_memory(uint64_t edges) override;
  Workers workers() const override;
  Workspace workspace() const override { return maintenance_workspace(); }
  uint64_t build_memory() const override { return pg::build_memory(); }
  uint64_t most_edges_in_memory() const override { return pg::most_edges_in_memory(); }

  // Empties the tables of the turns that it or its variants once had. Dropping them would make its readers
  // wait.
  void clear_turns();
  // For a writer who may not read every edge.
  void hide_other_rows();
  bool is_marked() { return is_marked_changed(base().tables_.graph(), snapshot()); }
  // Whether nothing of the base, or of one of its variants, has been stored or restored yet.
  bool is_empty();

  // For a new network, whose triggers did not see what others wrote since this transaction's snapshot.
  void require_table_unchanged();

 private:
  struct Shared {
    explicit Shared(const Definition& definition) : owner(definition.owner), progress(definition.name) {}

    ActiveSnapshot snapshot{ActiveSnapshot::kOfTransaction};
    Oid caller = GetUserId();  // whose user mappings reach other servers
    RunAs owner;
    ProgressNotices progress;
    std::vector<Writer*> family;
  };

  Writer(std::vector<Definition> family, const std::string& name);
  Writer(Definition definition, std::shared_ptr<Shared> shared);
  Snapshot snapshot() const { return shared_->snapshot.get(); }
  void require_latest_version();

  Definition definition_;  // locked before the snapshot is taken
  std::shared_ptr<Shared> shared_;
  NetworkTables tables_;
  std::vector<std::unique_ptr<Writer>> others_;
  bool warns_of_memory_ = true;
  bool warns_of_rules_ = true;
  bool warns_ = true;  // of NULL costs, once for the whole table
};

}  // namespace roadnet::pg
