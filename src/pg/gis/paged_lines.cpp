// Reads an edge table's rows where they lie in shared buffers, by its own indexes. Nothing is stored, so
// every write is seen, geometry-only edits included, and the snapshot decides as it would for a query.
//
// The connection remembers where it last found each edge, as it does for chunks. Such a hint counts only if
// it leads to a visible row with that id. So does a guess that the row lies as far after the last one as its
// id, which holds in a table that was written in the order of its ids. Row security is no concern: a role
// that it applies to cannot open the network.
//
// If an index is late for the snapshot, every search also visits the rows that it may lack.
#include <map>

#include "base/monitor.h"
#include "base/prefetch.h"
#include "graph/id_map.h"
#include "pg/catalog/edge_reader.h"
#include "pg/gis/box_index.h"
#include "pg/gis/line_source.h"
#include "pg/runtime/geometry_values.h"
#include "pg/runtime/heap_pages.h"
#include "pg/runtime/indexes.h"
#include "pg/store/chunk_hints.h"

extern "C" {
#include <access/nbtree.h>
#include <catalog/pg_am.h>
#include <catalog/pg_opfamily.h>
#include <pgstat.h>
}

namespace roadnet::pg {
namespace {

// A scan of the whole table takes as long as looking up this share of its rows.
constexpr double kScanShare = 0.2;
constexpr size_t kManyIds = 300;
constexpr size_t kMostHintedIds = 50'000;

// With edge ids for keys.
ChunkHints& row_hints() {
  static ChunkHints hints;
  return hints;
}

// An index that was built over broken HOT chains is not for the snapshots from before it.
bool is_too_new(Relation index) {
  return index->rd_index->indcheckxmin &&
         !TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data), TransactionXmin);
}

// A page is filled from its end, so the next rows lie just before this one.
void prefetch_next_rows(const HeapTupleData& tuple) {
  const char* own = reinterpret_cast<const char*>(tuple.t_data);
  for (size_t back = 256; back < 768; back += 64) prefetch_line(own - back);
}

using RowsById = std::map<EdgeId, ItemPointerData>;

class PagedLines : public LineSource {
 public:
  explicit PagedLines(const Definition& definition)
      : table_(definition.edges, AccessShareLock), definition_(definition) {}

  ~PagedLines() override {
    if (aborting) return;
    if (id_scan_ != nullptr) index_endscan(id_scan_);
  }
  PagedLines(const PagedLines&) = delete;
  PagedLines& operator=(const PagedLines&) = delete;

  bool open() {
    if (table_->rd_rel->relkind != RELKIND_RELATION || table_->rd_rel->relhassubclass ||
        table_->rd_tableam != GetHeapamTableAmRoutine())
      return false;
    for (const Role role : {Role::kId, Role::kSource, Role::kTarget, Role::kGeometry}) {
      if (attribute(role)->attgenerated == 'v') return false;
      if (role != Role::kGeometry && integer_size(role) == 0) return false;
    }
    const Oid oid = definition_.edges;
    if (!call([&] {
          return pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
                 pg_attribute_aclcheck(oid, definition_.column(Role::kGeometry), GetUserId(), ACL_SELECT) ==
                     ACLCHECK_OK;
        }))
      return false;
    ids_ = find_index(table_.get(), definition_.column(Role::kId), [](Relation index) {
      return index->rd_opfamily[0] == INTEGER_BTREE_FAM_OID && !is_too_new(index);
    });
    boxes_ = find_index(table_.get(), definition_.column(Role::kGeometry),
                        [](Relation index) { return is_box_index(index) && !is_too_new(index); });
    if (!ids_ || !boxes_) return false;
    blocks_ = call([&] { return RelationGetNumberOfBlocks(table_.get()); });
    if (is_late(ids_->get(), snapshot_) || is_late(boxes_->get(), snapshot_)) outlived_ = outlived_rows();
    return true;
  }

  int32_t srid() override {
    const int32_t modifier = attribute(Role::kGeometry)->atttypmod;
    if (const int32_t declared = modifier < 0 ? 0 : (modifier >> 8) & 0xFFFFF; declared != 0) return declared;
    double reach = kInfinity;
    visit_near({0, 0}, {1, 1}, reach, [&](const LineRow&) { reach = 0; });
    return last_srid_;
  }

  bool is_direct() const override { return true; }
  bool is_geography() const override { return false; }

  void visit_all(const LineVisitor& visit) override { scan(nullptr, visit); }

  void visit_ids(std::span<const EdgeId> ids, const LineVisitor& visit) override {
    if (ids.size() > 1000 && static_cast<double>(ids.size()) > kScanShare * table_->rd_rel->reltuples) {
      IdMap wanted(ids.size());
      for (const EdgeId id : ids) wanted[id] = 0;
      return scan(&wanted, visit);
    }
    std::vector<EdgeId> sorted;
    if (ids.size() >= kManyIds && guessing_pays()) {
      sorted.assign(ids.begin(), ids.end());
      interruptible_sort(sorted);
      ids = sorted;
    }
    // So many would only push out the hints of others.
    uses_hints_ = ids.size() < kMostHintedIds;
    constexpr size_t kAhead = 8;
    Pin pin;
    for (size_t i = 0; i < ids.size() + kAhead; ++i) {
      check_interrupts_at(i + 1);
      if (i < ids.size() && wants_hints()) prefetch(ids[i]);
      if (i >= kAhead) visit_id(ids[i - kAhead], pin, visit);
    }
  }

  void visit_box(Point low, Point high, const LineVisitor& visit) override {
    std::vector<uint64_t> rows;  // blocks and lines
    visit_boxes(boxes_->get(), snapshot_, {low, high}, {1, 1}, 0, [&](ItemPointerData row) {
      rows.push_back(uint64_t{BlockIdGetBlockNumber(&row.ip_blkid)} << 16 | row.ip_posid);
    });
    interruptible_sort(rows);
    Pin pin;
    visit_outlived(pin, visit);
    for (size_t i = 0; i < rows.size(); ++i) {
      check_interrupts_at(i);
      ItemPointerData row;
      ItemPointerSet(&row, static_cast<BlockNumber>(rows[i] >> 16), static_cast<OffsetNumber>(rows[i]));
      visit_entry(row, pin, visit, i + 1 < rows.size() && rows[i + 1] == rows[i] + 1);
    }
  }

  void visit_near(Point centre, Point scale, const double& reach, const LineVisitor& visit) override {
    Pin pin;
    visit_outlived(pin, visit);
    visit_boxes(boxes_->get(), snapshot_, {centre, centre}, scale, reach,
                [&](ItemPointerData row) { visit_entry(row, pin, visit); });
  }

  void visit_ranked(const Box& /*within*/, const BoxBound& bound, const double& reach,
                    const LineVisitor& visit) override {
    Pin pin;
    visit_outlived(pin, visit);
    visit_boxes(boxes_->get(), snapshot_, bound, reach,
                [&](ItemPointerData row) { visit_entry(row, pin, visit); });
  }

 private:
  // Keeps the last tuple that was fetched where it is.
  struct Pin {
    Pin() = default;
    Pin(const Pin&) = delete;
    Pin& operator=(const Pin&) = delete;
    ~Pin() {
      if (!aborting && buffer != InvalidBuffer) ReleaseBuffer(buffer);
    }

    Buffer buffer = InvalidBuffer;
  };

  Form_pg_attribute attribute(Role role) const {
    return TupleDescAttr(RelationGetDescr(table_.get()), definition_.column(role) - 1);
  }

  size_t integer_size(Role role) const {
    const Oid type = attribute(role)->atttypid;
    return type == INT8OID ? 8 : type == INT4OID ? 4 : 0;
  }

  std::optional<Datum> value(HeapTuple tuple, Role role) const {
    bool is_null = false;
    const Datum datum =
        heap_getattr(tuple, definition_.column(role), RelationGetDescr(table_.get()), &is_null);
    return is_null ? std::nullopt : std::optional(datum);
  }

  std::optional<int64_t> integer(HeapTuple tuple, Role role) const {
    const std::optional<Datum> datum = value(tuple, role);
    if (!datum) return std::nullopt;
    return integer_size(role) == 8 ? DatumGetInt64(*datum) : DatumGetInt32(*datum);
  }

  void decode(HeapTuple tuple, const LineVisitor& visit) {
    const auto id = integer(tuple, Role::kId);
    const auto source = integer(tuple, Role::kSource);
    const auto target = integer(tuple, Role::kTarget);
    const auto geometry = value(tuple, Role::kGeometry);
    if (!id || !source || !target || !geometry) return;
    Points points = std::move(spare_);  // a visit may read other lines
    const int32_t srid = read_line(*geometry, points);
    if (!points.empty()) {
      last_srid_ = srid;
      visit({*id, *source, *target, points});
    }
    spare_ = std::move(points);
  }

  void scan(IdMap* wanted, const LineVisitor& visit) {
    HeapScan rows(table_.get(), snapshot_);
    while (HeapTuple tuple = rows.next()) {
      prefetch_next_rows(*tuple);
      if (wanted == nullptr || wanted->find(integer(tuple, Role::kId).value_or(0)) != kNoVertex)
        decode(tuple, visit);
    }
  }

  // The scan for them serves all calls with this snapshot and these indexes.
  std::shared_ptr<const RowsById> outlived_rows() const {
    const std::tuple now(moment_of(snapshot_), (*ids_)->rd_rel->relfilenode, (*boxes_)->rd_rel->relfilenode);
    static std::remove_const_t<decltype(now)> found_for;
    static std::shared_ptr<const RowsById> found;
    if (found_for == now) return found;
    auto rows = std::make_shared<RowsById>();
    for_each_outlived_row(table_.get(), snapshot_, [&](HeapTuple tuple) {
      if (const auto id = integer(tuple, Role::kId)) rows->emplace(*id, tuple->t_self);
    });
    found_for = now;
    return found = std::move(rows);
  }

  void visit_version(ItemPointerData row, Pin& pin, const LineVisitor& visit) {
    const ChunkHint place{.table = definition_.edges,
                          .block = ItemPointerGetBlockNumber(&row),
                          .line = ItemPointerGetOffsetNumber(&row)};
    if (HeapTupleData tuple; fetch_hinted(place, pin, tuple)) decode(&tuple, visit);
  }

  void visit_outlived(Pin& pin, const LineVisitor& visit) {
    if (!outlived_) return;
    for (const auto& [id, row] : *outlived_) {
      check_interrupts();
      visit_version(row, pin, visit);
    }
  }

  void visit_entry(ItemPointerData row, Pin& pin, const LineVisitor& visit, bool is_followed = false) {
    pgstat_count_index_tuples(boxes_->get(), 1);
    HeapTupleData tuple;
    if (!fetch_from_chain(boxes_->get(), row, pin, tuple)) return;
    if (is_followed) prefetch_next_rows(tuple);
    decode(&tuple, visit);
  }

  // The version that the snapshot sees, among those that an index entry stands for.
  bool fetch_from_chain(Relation index, ItemPointerData row, Pin& pin, HeapTupleData& tuple,
                        bool* is_dead = nullptr) {
    return call([&] {
      const Buffer last = pin.buffer;
      pin.buffer = ReleaseAndReadBuffer(last, table_.get(), ItemPointerGetBlockNumber(&row));
      if (pin.buffer != last) heap_page_prune_opt(table_.get(), pin.buffer);
      LockBuffer(pin.buffer, BUFFER_LOCK_SHARE);
      check_page_age(snapshot_, table_.get(), pin.buffer);
      const bool found =
          heap_hot_search_buffer(&row, table_.get(), pin.buffer, snapshot_, &tuple, is_dead, true);
      LockBuffer(pin.buffer, BUFFER_LOCK_UNLOCK);
      if (found) pgstat_count_heap_fetch(index);
      return found;
    });
  }

  bool fetch_hinted(const ChunkHint& hint, Pin& pin, HeapTupleData& tuple) {
    return hint.block < blocks_ && call([&] {
             pin.buffer = ReleaseAndReadBuffer(pin.buffer, table_.get(), hint.block);
             LockBuffer(pin.buffer, BUFFER_LOCK_SHARE);
             const bool found = tuple_at(pin.buffer, hint, tuple) && is_visible(pin.buffer, tuple, snapshot_);
             LockBuffer(pin.buffer, BUFFER_LOCK_UNLOCK);
             return found;
           });
  }

  void prefetch(EdgeId id) const {
    const ChunkHint* hint = row_hints().find(definition_.edges, ChunkKey(id));
    if (hint != nullptr) prefetch_hinted(*hint, 0, hint->data_length);
  }

  bool guessing_pays() const { return wrong_guesses_ < 8 + 2 * right_guesses_; }
  bool wants_hints() const { return uses_hints_ || !guessing_pays(); }

  // On the page of the last row, or on the next.
  bool fetch_guessed(EdgeId id, Pin& pin, HeapTupleData& tuple) {
    const uint64_t ahead = static_cast<uint64_t>(id) - static_cast<uint64_t>(last_.id);
    if (ahead == 0 || ahead > last_.lines_of_page || !guessing_pays()) return false;
    const auto line = static_cast<OffsetNumber>(ItemPointerGetOffsetNumber(&last_.row) + ahead);
    const bool is_on_next = line > last_.lines_of_page;
    const BlockNumber block = ItemPointerGetBlockNumber(&last_.row) + (is_on_next ? 1 : 0);
    if (block >= blocks_) return false;
    ItemPointerData row;
    ItemPointerSet(&row, block, is_on_next ? line - last_.lines_of_page : line);
    const bool is_right = fetch_from_chain(ids_->get(), row, pin, tuple) && integer(&tuple, Role::kId) == id;
    ++(is_right ? right_guesses_ : wrong_guesses_);
    if (is_right) prefetch_next_rows(tuple);
    if (is_right) note_found(id, row, pin, tuple);
    return is_right;
  }

  void note_last(EdgeId id, ItemPointerData row, const Pin& pin) {
    last_ = {id, row, static_cast<OffsetNumber>(PageGetMaxOffsetNumber(BufferGetPage(pin.buffer)))};
  }

  // `row` is where its chain of versions starts.
  void note_found(EdgeId id, ItemPointerData row, const Pin& pin, HeapTupleData& tuple) {
    note_last(id, row, pin);
    if (!wants_hints()) return;
    const auto offset = static_cast<uint16_t>(reinterpret_cast<char*>(tuple.t_data) + tuple.t_data->t_hoff -
                                              BufferGetPage(pin.buffer));
    row_hints().remember({ChunkKey(id), definition_.edges, ItemPointerGetBlockNumber(&tuple.t_self),
                          pin.buffer, InvalidTransactionId, ItemPointerGetOffsetNumber(&tuple.t_self), offset,
                          static_cast<uint16_t>(tuple.t_len - tuple.t_data->t_hoff)});
  }

  void visit_id(EdgeId id, Pin& pin, const LineVisitor& visit) {
    HeapTupleData tuple;
    const ChunkHint* hint = wants_hints() ? row_hints().find(definition_.edges, ChunkKey(id)) : nullptr;
    if (hint != nullptr && fetch_hinted(*hint, pin, tuple) && integer(&tuple, Role::kId) == id) {
      note_last(id, tuple.t_self, pin);
      return decode(&tuple, visit);
    }
    if (fetch_guessed(id, pin, tuple)) return decode(&tuple, visit);
    if (outlived_ && outlived_->contains(id)) return visit_version(outlived_->at(id), pin, visit);
    call([&] {
      if (id_scan_ == nullptr) {
        MemoryContext outer = MemoryContextSwitchTo(memory_);
        id_scan_ = begin_index_scan(table_.get(), ids_->get(), snapshot_);
        MemoryContextSwitchTo(outer);
      }
      ScanKeyData key;
      ScanKeyEntryInitialize(&key, 0, 1, BTEqualStrategyNumber, INT8OID, InvalidOid,
                             integer_size(Role::kId) == 8 ? F_INT8EQ : F_INT48EQ, Int64GetDatum(id));
      index_rescan(id_scan_, &key, 1, nullptr, 0);
    });
    while (const ItemPointerData* row =
               call([&] { return index_getnext_tid(id_scan_, ForwardScanDirection); })) {
      if (bool is_dead = false; !fetch_from_chain(ids_->get(), *row, pin, tuple, &is_dead)) {
        id_scan_->kill_prior_tuple = is_dead && !id_scan_->xactStartedInRecovery;
        continue;
      }
      note_found(id, *row, pin, tuple);
      return decode(&tuple, visit);
    }
    check_snapshot_age(snapshot_, table_.get());  // killing an entry leaves no trace on its page
  }

  OpenRelation table_;
  const Definition& definition_;
  std::unique_ptr<OpenRelation> ids_;
  std::unique_ptr<OpenRelation> boxes_;
  std::shared_ptr<const RowsById> outlived_;  // null unless an index is late
  Snapshot snapshot_ = GetActiveSnapshot();
  MemoryContext memory_ = CurrentMemoryContext;
  IndexScanDesc id_scan_ = nullptr;
  BlockNumber blocks_ = 0;
  int32_t last_srid_ = 0;
  struct {
    EdgeId id = 0;
    ItemPointerData row{};
    OffsetNumber lines_of_page = 0;
  } last_;  // that was asked for by its id
  uint64_t right_guesses_ = 0;
  uint64_t wrong_guesses_ = 0;
  bool uses_hints_ = true;
  Points spare_;
};

}  // namespace

std::unique_ptr<LineSource> lines_from_pages(const Definition& definition) {
  // The executor takes the predicate locks that this level needs.
  if (IsolationIsSerializable()) return nullptr;
  auto lines = std::make_unique<PagedLines>(definition);
  if (!lines->open()) return nullptr;
  return lines;
}

}  // namespace roadnet::pg
