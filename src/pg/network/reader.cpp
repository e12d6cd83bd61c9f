#include "pg/network/reader.h"

#include "base/monitor.h"
#include "pg/catalog/access.h"
#include "pg/catalog/sources.h"
#include "pg/runtime/snapshots.h"
#include "pg/store/change_marks.h"

extern "C" {
#include <storage/proc.h>
}

namespace roadnet::pg {
namespace {

constexpr size_t kKeptReaders = 8;
constexpr size_t kIdsAhead = 4;

LocalTransactionId local_transaction() {
#if PG_VERSION_NUM >= 170000
  return MyProc->vxid.lxid;
#else
  return MyProc->lxid;
#endif
}

// All that a Reader's validity rests on. The locks that it took last as long as the subtransaction.
class Circumstances {
 public:
  // False if they were different.
  bool stay_as_now(Snapshot snapshot) {
    const Scalars now{GetCurrentStatementStartTimestamp(),
                      local_transaction(),
                      GetCurrentSubTransactionId(),
                      GetCurrentCommandId(false),
                      GetUserId(),
                      snapshot->xmin,
                      snapshot->xmax,
                      snapshot->curcid};
    const std::span running(snapshot->xip, snapshot->xcnt);
    const std::span running_subtransactions(snapshot->subxip, static_cast<size_t>(snapshot->subxcnt));
    if (now == scalars_ && std::ranges::equal(running, running_) &&
        std::ranges::equal(running_subtransactions, running_subtransactions_)) {
      return true;
    }
    scalars_ = {};
    running_.assign(running.begin(), running.end());
    running_subtransactions_.assign(running_subtransactions.begin(), running_subtransactions.end());
    scalars_ = now;
    return false;
  }

 private:
  struct Scalars {
    TimestampTz statement;
    LocalTransactionId transaction;
    SubTransactionId subtransaction;
    CommandId command;
    Oid role;
    TransactionId xmin;
    TransactionId xmax;
    CommandId snapshot_command;

    bool operator==(const Scalars&) const = default;
  };

  Scalars scalars_{};
  std::vector<TransactionId> running_;
  std::vector<TransactionId> running_subtransactions_;
};

Circumstances circumstances;
std::vector<std::shared_ptr<Reader>> readers;

// An idle connection keeps no copies.
void free_copies(XactEvent event, void* /*argument*/) {
  if (event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE) return;
  for (const std::shared_ptr<Reader>& reader : readers) reader->forget_copies();
}

Snapshot active_snapshot() {
  if (!ActiveSnapshotSet())
    throw Error(sqlstate::kWrongState, "roadnet needs a snapshot", "Call it from a query.");
  return GetActiveSnapshot();
}

[[noreturn]] void throw_too_new(const std::string& network) {
  throw OutdatedSnapshot(
      sqlstate::kUndefinedObject, concat("network \"", network, "\" does not exist for this transaction"),
      "Query it in a new statement or transaction.", "It was created after the snapshot was taken.");
}

}  // namespace

Definition visible_definition(const std::string& network) {
  std::optional<Definition> definition = find_definition(network, active_snapshot());
  if (definition) return std::move(*definition);
  require_reader(require_definition(network));
  throw_too_new(network);
}

Definition definition_to_read(const std::string& network) {
  Definition definition = visible_definition(network);
  try {
    require_reader(definition);
  } catch (const OutdatedSnapshot&) {
    throw OutdatedSnapshot(
        sqlstate::kSerialization,
        concat("could not serialize access due to a concurrent change of network \"", network, "\""),
        "Run the transaction again.", "The edge table that this snapshot knows has been dropped.");
  }
  if (find_object(network, kGraphPart, AccessShareLock) != InvalidOid &&
      NetworkTables(network, active_snapshot()).is_too_new()) {
    throw_too_new(network);
  }
  return definition;
}

const Definition& Reader::edges() {
  if (!has_checked_edges_) require_edges_visible(definition_);
  has_checked_edges_ = true;
  return definition_;
}

Reader::Reader(Definition definition)
    : definition_(std::move(definition)),
      tables_(definition_, active_snapshot()),
      network_(tables_),
      out_of_date_(is_marked_changed(tables_.base().graph(), active_snapshot())) {
  forget_copies();
}

// Like a Memoize node, the copies are a cache that a hash table's memory bounds.
void Reader::forget_copies() { tables_.allow_copies(get_hash_memory_limit()); }

std::shared_ptr<Reader> Reader::kept_or_new(std::string_view network) {
  Snapshot snapshot = active_snapshot();
  if (!circumstances.stay_as_now(snapshot)) readers.clear();
  const auto kept = std::ranges::find(
      readers, network, [](const auto& reader) { return std::string_view(reader->definition_.name); });
  // One that is in use further up the stack must keep its own snapshot.
  std::shared_ptr<Reader> reader = kept != readers.end() && kept->use_count() == 1 ? *kept : nullptr;
  if (!reader) {
    static bool frees_copies = false;
    if (!frees_copies) call([] { RegisterXactCallback(free_copies, nullptr); });
    frees_copies = true;
    reader = std::make_shared<Reader>(definition_to_read(std::string(network)));
    if (readers.size() == kKeptReaders) readers.erase(readers.begin());
    readers.push_back(reader);
  }
  reader->tables_.set_snapshot(snapshot);
  return reader;
}

std::shared_ptr<Reader> Reader::open(std::string_view network) {
  std::shared_ptr<Reader> reader = kept_or_new(network);
  if (reader->out_of_date_) warn_out_of_date(reader->definition_.name);
  return reader;
}

std::shared_ptr<Reader> Reader::open_if_current(const std::string& network) {
  const Definition definition = visible_definition(network);
  if (!may_read(definition) || !sources_of(definition).complete) return nullptr;
  std::shared_ptr<Reader> reader = kept_or_new(network);
  return reader->out_of_date_ ? nullptr : reader;
}

void warn_out_of_date(const std::string& network) {
  if (!is_first_in_statement("out of date " + network)) return;
  warning(concat("network \"", network, "\" is out of date"), refresh_hint(network),
          "Its edges or turns have changed, and this answer is for the old ones.");
}

void warn_of_missing(const std::string& network, std::span<const VertexId> ids) {
  constexpr size_t kMostNamed = 5;
  if (ids.empty() || !is_first_in_statement("missing vertex " + network)) return;
  std::vector<VertexId> distinct(ids.begin(), ids.end());
  sort_without_repeats(distinct);
  std::string named;
  for (size_t i = 0; i < std::min(distinct.size(), kMostNamed); ++i)
    named += concat(i == 0 ? "" : ", ", distinct[i]);
  if (distinct.size() > kMostNamed) named += concat(" and ", distinct.size() - kMostNamed, " more");
  warning(concat(distinct.size() == 1 ? "vertex " : "vertices ", named, distinct.size() == 1 ? " is" : " are",
                 " not in network \"", network, "\""),
          "A vertex is a source or target of the edge table; roadnet.vertices lists them.");
}

void warn_of_missing_edges(Network& network, std::span<const EdgeId> ids) {
  for (size_t i = 0; network.turns() != nullptr && i < ids.size(); ++i) {
    check_interrupts_at(i);
    if (network.turns()->ends_of(ids[i])) continue;
    if (!is_first_in_statement("missing edge " + network.name())) return;
    return warning(concat("edge ", ids[i], " of avoid_edges is not in network \"", network.name(), "\""),
                   "Pass values of the edge table's id column, and not OpenStreetMap's ids.");
  }
}

Vertex Reader::find(std::optional<VertexId> id) { return find_both(id, std::nullopt).first; }

std::pair<Vertex, Vertex> Reader::find_both(std::optional<VertexId> first, std::optional<VertexId> second) {
  const StoredGraph& graph = network_.roads();
  if (first) prefetch_look_up(*graph.store, graph.header, *first);
  if (second) prefetch_look_up(*graph.store, graph.header, *second);
  const std::pair found(first ? graph.find(*first) : kNoVertex, second ? graph.find(*second) : kNoVertex);
  if ((first && found.first == kNoVertex) || (second && found.second == kNoVertex))
    find_all(std::array{first, second});
  return found;
}

std::pair<std::vector<Vertex>, std::vector<Vertex>> Reader::find_both(
    std::span<const std::optional<VertexId>> first, std::span<const std::optional<VertexId>> second) {
  std::vector<std::optional<VertexId>> all(first.begin(), first.end());
  all.insert(all.end(), second.begin(), second.end());
  const std::vector<Vertex> found = find_all(all);
  const auto middle = found.begin() + std::ssize(first);
  return {{found.begin(), middle}, {middle, found.end()}};
}

std::vector<Vertex> Reader::find_all(std::span<const std::optional<VertexId>> ids) {
  std::vector<Vertex> vertices;
  std::vector<VertexId> missing;
  for (const std::optional<VertexId>& id : ids) {
    check_interrupts_at(vertices.size());
    if (const size_t ahead = vertices.size() + kIdsAhead; ahead < ids.size() && ids[ahead])
      prefetch_look_up(*network_.roads().store, network_.roads().header, *ids[ahead]);
    vertices.push_back(id ? network_.roads().find(*id) : kNoVertex);
    if (id && vertices.back() == kNoVertex) missing.push_back(*id);
  }
  warn_of_missing(definition_.name, missing);
  return vertices;
}

}  // namespace roadnet::pg
