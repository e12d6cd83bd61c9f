#include "pg/network/writer.h"

#include <thread>

#include "pg/catalog/advice.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/turn_reader.h"
#include "pg/catalog/vertex_points.h"
#include "pg/store/change_marks.h"

namespace roadnet::pg {
namespace {

// All is locked before the snapshot is taken, so that at READ COMMITTED no rewrite can come between.
std::vector<Definition> locked_family(Definition definition) {
  for (Oid view = InvalidOid; std::exchange(view, definition.view) != definition.view;) {
    try {
      lock_network(definition);
    } catch (const OutdatedSnapshot&) {
      if (require_definition(definition.name).view == view) throw;
    }
    definition = require_definition(definition.name);  // it may have been replaced meanwhile
  }
  std::vector<Definition> family =
      with_variants(definition.is_variant() ? require_definition(definition.base_name()) : definition);
  for (const Definition& member : family) stored_tables(member.name, AccessShareLock);
  return family;
}

const Definition& named(const std::vector<Definition>& family, const std::string& name) {
  const auto found = std::ranges::find(family, name, &Definition::name);
  if (found == family.end()) throw_no_network(name);
  return *found;
}

[[noreturn]] void throw_concurrent_change(const std::string& network) {
  throw Error(sqlstate::kSerialization,
              concat("could not serialize access due to a concurrent change of network \"", network, "\""),
              "Run the transaction again.");
}

}  // namespace

Writer::Writer(const Definition& definition) : Writer(locked_family(definition), definition.name) {}

Writer::Writer(Definition definition, std::shared_ptr<Shared> shared)
    : definition_(std::move(definition)),
      shared_(std::move(shared)),
      tables_(definition_, snapshot(), shared_->caller) {}

Writer::Writer(std::vector<Definition> family, const std::string& name)
    : Writer(named(family, name), std::make_shared<Shared>(named(family, name))) {
  for (Definition& member : family) {
    const bool is_own = member.name == name;
    if (!is_own) others_.push_back(std::unique_ptr<Writer>(new Writer(std::move(member), shared_)));
    shared_->family.push_back(is_own ? this : others_.back().get());
  }
  if (!IsolationUsesXactSnapshot()) return;
  for (Writer* member : shared_->family) member->require_latest_version();
  require_edges_visible(definition_);
}

std::vector<WritableNetwork*> Writer::variants() {
  if (definition_.is_variant()) return {};
  return {family().begin() + 1, family().end()};
}

void Writer::require_latest_version() {
  for (const Oid table : stored_tables(name(), AccessShareLock)) {
    if (PageStore(table, snapshot(), {}, {}).is_superseded()) throw_concurrent_change(name());
  }
}

void Writer::require_table_unchanged() {
  if (!IsolationUsesXactSnapshot()) return;
  const auto of_all = [&] {
    uint64_t sum = fingerprint(rule_scan(definition_));
    for (const Writer* member : family()) {
      row_scan(member->definition_, false)([&](const EdgeRow& row) {
        uint64_t hash = 1;
        for (const uint64_t word : std::bit_cast<std::array<uint64_t, sizeof(row) / sizeof(uint64_t)>>(row))
          hash = scramble(hash + word);
        sum += hash;
      });
    }
    return sum;
  };
  const uint64_t seen = of_all();
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  if (seen != of_all()) throw_concurrent_change(name());
}

void Writer::clear_turns() {
  for (const Writer* member : family()) {
    for (const char* part : {kRulesPart, kStatesPart}) {
      const Oid table = find_object(member->name(), part, AccessShareLock);
      if (table != InvalidOid) PageStore(table, snapshot(), {}, {}).clear();
    }
  }
}

void Writer::hide_other_rows() {
  for (Writer* member : family()) member->warns_ = member->warns_of_rules_ = false;
}

bool Writer::is_empty() {
  return std::ranges::any_of(family(), [](Writer* member) { return member->tables_.is_empty(); });
}

void Writer::mark_current() {
  clear_marks(base().tables_.graph(), snapshot());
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
  for (Writer* member : family()) {
    for (PageStore* store : member->tables_.open_stores()) store->finish_writing();
  }
  shared_->snapshot.advance();
}

void Writer::scan_rows(const RowVisitor& visit) {
  row_scan(definition_, warns_)(visit);
  warns_ = false;
}

uint64_t Writer::expected_edges() { return pg::expected_edges(definition_); }

void Writer::scan_rows_by_id(std::span<const EdgeId> ids, const RowVisitor& visit) {
  pg::scan_rows_by_id(definition_, ids, warns_, visit);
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
  for_each_vertex_point(definition_, [&](VertexId id, Point point, int32_t) { visit(id, point); });
}

void Writer::notice(const std::string& message, const std::string& hint) { pg::notice(message, hint); }

void Writer::warn_of_too_little_memory(uint64_t edges) {
  if (std::exchange(warns_of_memory_, false)) pg::warn_of_too_little_memory(name(), edges);
}

// The other half of the memory is for the graph that they cut.
Workers Writer::workers() const {
  return {std::clamp<unsigned>(std::thread::hardware_concurrency(), 1, max_parallel_maintenance_workers + 1),
          build_memory() / 2};
}

}  // namespace roadnet::pg
