#include "pg/network/writer.h"

#include <thread>

#include "pg/catalog/edge_reader.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/turn_reader.h"
#include "pg/catalog/vertex_points.h"
#include "pg/store/change_marks.h"

namespace roadnet::pg {
namespace {

// All is locked before the snapshot is taken, so that at READ COMMITTED no rewrite can come between.
Definition locked(Definition definition) {
  for (Oid view = InvalidOid; std::exchange(view, definition.view) != definition.view;) {
    try {
      lock_network(definition);
    } catch (const OutdatedSnapshot&) {
      if (require_definition(definition.name).view == view) throw;
    }
    definition = require_definition(definition.name);  // it may have been replaced meanwhile
  }
  stored_tables(definition.name, AccessShareLock);
  return definition;
}

[[noreturn]] void throw_concurrent_change(const std::string& network) {
  throw Error(sqlstate::kSerialization,
              concat("could not serialize access due to a concurrent change of network \"", network, "\""),
              "Run the transaction again.");
}

}  // namespace

Writer::Writer(Definition definition)
    : definition_(locked(std::move(definition))),
      tables_(definition_, snapshot_.get()),
      owner_(definition_.owner),
      progress_(definition_.name) {
  if (!IsolationUsesXactSnapshot()) return;
  require_latest_version();
  require_edges_visible(definition_);
}

void Writer::require_latest_version() {
  for (const Oid table : stored_tables(name(), AccessShareLock)) {
    if (PageStore(table, snapshot_.get(), {}, {}).is_superseded()) throw_concurrent_change(name());
  }
}

void Writer::require_table_unchanged() {
  if (!IsolationUsesXactSnapshot()) return;
  const auto of_both = [&] {
    return fingerprint(edge_scan(definition_, false)) + fingerprint(rule_scan(definition_));
  };
  const uint64_t seen = of_both();
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  if (seen != of_both()) throw_concurrent_change(name());
}

void Writer::clear_turns() {
  for (const char* part : {kRulesPart, kStatesPart}) {
    const Oid table = find_object(name(), part, AccessShareLock);
    if (table != InvalidOid) PageStore(table, snapshot_.get(), {}, {}).clear();
  }
}

void Writer::mark_current() {
  clear_marks(tables_.graph(), snapshot_.get());
  publish();
}

ChunkStore& Writer::create_index(IndexName index) {
  if (tables_.index(index) == nullptr) {
    create_table(definition_, index);
    tables_.forget(index);
  }
  return *tables_.index(index);
}

void Writer::drop_index(IndexName index) {
  tables_.forget(index);
  drop_relation(find_object(name(), index, AccessExclusiveLock));
}

void Writer::publish() {
  for (PageStore* store : tables_.open_stores()) store->finish_writing();
  snapshot_.advance();
}

void Writer::scan_edges(const EdgeVisitor& visit) {
  edge_scan(definition_, warns_)(visit);
  warns_ = false;
}

uint64_t Writer::expected_edges() { return pg::expected_edges(definition_); }

std::vector<Edge> Writer::read_edges(std::span<const EdgeId> ids) {
  return pg::read_edges(definition_, ids, warns_);
}

void Writer::scan_rules(const RuleVisitor& visit) { rule_scan(definition_)(visit); }

std::vector<TurnRule> Writer::read_rules(std::span<const EdgeId> last_edges) {
  return pg::read_rules(definition_, last_edges);
}

void Writer::pass_over_rules(uint64_t count, const TurnRule& first) {
  if (std::exchange(warns_of_rules_, false)) warn_of_misfits(definition_, count, first);
}

void Writer::scan_vertex_points(const std::function<void(VertexId, Point)>& visit) {
  if (!definition_.has(Role::kGeometry)) {
    throw Error(sqlstate::kWrongState, concat("network \"", name(), "\" has no geometry column"),
                "Use partition => 'separator', or create the network with a geom_column.");
  }
  for_each_vertex_point(definition_, [&](const VertexPoint& vertex) {
    visit(vertex.id, {vertex.x, vertex.y});
  });
}

void Writer::notice(const std::string& message, const std::string& hint) { pg::notice(message, hint); }

unsigned Writer::workers() const {
  return std::clamp<unsigned>(std::thread::hardware_concurrency(), 1, max_parallel_maintenance_workers + 1);
}

}  // namespace roadnet::pg
