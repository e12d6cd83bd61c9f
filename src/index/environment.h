// What a network needs from the database around it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/options.h"
#include "base/point.h"
#include "base/workers.h"
#include "graph/streaming.h"
#include "graph/survey.h"
#include "storage/chunk_store.h"
#include "turns/rules.h"

namespace roadnet {

namespace hiti {
class Servers;
class WritableServers;
}  // namespace hiti

// What SQL calls an index, which also ends the name of its table.
using IndexName = std::string_view;

struct TurnStores {
  ChunkStore* rules;
  ChunkStore* states;
};

class NetworkStores {
 public:
  virtual ~NetworkStores() = default;

  virtual const std::string& name() const = 0;
  // A variant's own stores hold only costs, and indexes other than the hierarchy. Its shape is in those of
  // its base, which is no variant.
  virtual NetworkStores& base() { return *this; }
  bool is_variant() { return &base() != this; }
  // Of the roads.
  virtual ChunkStore& graph() = 0;
  // Nothing unless it has turns. The rules are the base's.
  virtual std::optional<TurnStores> turns() = 0;
  // Null if the index is not built.
  virtual ChunkStore* index(IndexName name) = 0;
  virtual hiti::Servers& servers() = 0;
};

// A network held for writing: nobody else changes it, or its edge table's effect on it, meanwhile.
class WritableNetwork : public NetworkStores {
 public:
  WritableNetwork& base() override { return *this; }
  // They are held with their base, and only that lists them.
  virtual std::vector<WritableNetwork*> variants() = 0;
  virtual hiti::WritableServers& writable_servers() = 0;
  // The index's store, which is made if there is none.
  virtual ChunkStore& create_index(IndexName name) = 0;
  virtual void drop_index(IndexName name) = 0;
  // For the base and all its variants, makes what was written so far readable, and its keys writable again.
  virtual void publish() = 0;

  // In any order.
  virtual void scan_rows(const RowVisitor& visit) = 0;
  // By the table's statistics; 0 if there are none.
  virtual uint64_t expected_edges() = 0;
  virtual void scan_rows_by_id(std::span<const EdgeId> ids, const RowVisitor& visit) = 0;
  virtual CostOptions cost_options() const = 0;

  // The rows of the turn table, if there is one: all, or those that end in one of the sorted edges.
  virtual void scan_rules(const RuleVisitor& visit) = 0;
  virtual std::vector<TurnRule> read_rules(std::span<const EdgeId> last_edges) = 0;
  virtual std::optional<Cost> u_turn_cost() const = 0;
  // Tells of rows that do not fit the roads.
  virtual void pass_over_rules(uint64_t count, const TurnRule& first) = 0;

  // Visits the vertices that lie at the end of a line. An error if the edges have no lines.
  virtual void scan_vertex_points(const std::function<void(VertexId, Point)>& visit) = 0;

  virtual void notice(const std::string& message, const std::string& hint) = 0;
  // That its hierarchy takes the hod order, as the separator order needs memory for so many edges.
  virtual void warn_of_too_little_memory(uint64_t edges) = 0;
  virtual Workers workers() const = 0;
  virtual Workspace workspace() const = 0;
  virtual uint64_t build_memory() const = 0;
  // For a build in separator order.
  virtual uint64_t most_edges_in_memory() const = 0;
};

// The base comes first.
inline std::vector<WritableNetwork*> family_of(WritableNetwork& network) {
  std::vector<WritableNetwork*> family = network.base().variants();
  family.insert(family.begin(), &network.base());
  return family;
}

inline RowScan rows_of(WritableNetwork& network) {
  return [&network](const RowVisitor& visit) { network.scan_rows(visit); };
}

inline RuleScan rules_of(WritableNetwork& network) {
  return [&network](const RuleVisitor& visit) { network.scan_rules(visit); };
}

}  // namespace roadnet
