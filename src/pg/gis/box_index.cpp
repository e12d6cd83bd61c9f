// Reads a GiST index's pages itself. The access method would call PostGIS for each of their entries, which
// takes ten times as long, and cannot weigh x against y. Concurrent splits are met as it meets them: a page
// that was split after its parent was read leads on to its right sibling.
#include "pg/gis/box_index.h"

#include <queue>

#include "base/bytes.h"
#include "base/monitor.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <access/gist.h>
#include <access/itup.h>
#include <catalog/pg_am.h>
}

namespace roadnet::pg {
namespace {

struct StoredBox {
  float x_low, x_high, y_low, y_high;
};

struct Entry {
  double squared_distance;
  XLogRecPtr parent_seen_at;
  ItemPointerData place;
  bool is_row;

  bool operator<(const Entry& other) const { return squared_distance > other.squared_distance; }
};

// An empty geometry's box is NaN, which comes out as 0.
double gap(double low, double high, double box_low, double box_high) {
  return std::max({0.0, box_low - high, low - box_high});
}

}  // namespace

bool is_box_index(Relation index) {
  if (index->rd_rel->relam != GIST_AM_OID || RelationGetNumberOfAttributes(index) != 1) return false;
  const auto* key = TupleDescAttr(RelationGetDescr(index), 0);
  return key->attlen == sizeof(StoredBox) && key->atttypid == postgis_type("box2df");
}

void visit_boxes(Relation index, Point low, Point high, Point scale, const double& reach,
                 const std::function<void(ItemPointerData)>& visit) {
  constexpr BlockNumber kRoot = 0;
  std::vector<Entry> memory;
  memory.reserve(1024);
  std::priority_queue<Entry> queue({}, std::move(memory));
  const auto push_page = [&](double squared_distance, XLogRecPtr parent_seen_at, BlockNumber block) {
    Entry entry{squared_distance, parent_seen_at, {}, false};
    ItemPointerSet(&entry.place, block, FirstOffsetNumber);
    queue.push(entry);
  };
  PGAlignedBlock copy;
  Page page = copy.data;
  for (push_page(0, InvalidXLogRecPtr, kRoot);
       !queue.empty() && queue.top().squared_distance <= reach * reach;) {
    const Entry next = queue.top();
    queue.pop();
    if (next.is_row) {
      visit(next.place);
      continue;
    }
    check_interrupts();
    const XLogRecPtr seen_at = call([&] {
      const Buffer buffer = ReadBuffer(index, BlockIdGetBlockNumber(&next.place.ip_blkid));
      LockBuffer(buffer, BUFFER_LOCK_SHARE);
      memcpy(page, BufferGetPage(buffer), BLCKSZ);
      const XLogRecPtr position = BufferGetLSNAtomic(buffer);
      UnlockReleaseBuffer(buffer);
      return position;
    });
    if (PageIsNew(page) || PageGetSpecialSize(page) != MAXALIGN(sizeof(GISTPageOpaqueData)) ||
        PageGetMaxOffsetNumber(page) > MaxIndexTuplesPerPage) {
      throw Error(sqlstate::kDamaged,
                  concat("index \"", RelationGetRelationName(index), "\" has a damaged page"), "REINDEX it.");
    }
    const BlockNumber right = GistPageGetOpaque(page)->rightlink;
    const bool was_split = next.parent_seen_at != InvalidXLogRecPtr &&
                           (GistFollowRight(page) || next.parent_seen_at < GistPageGetNSN(page));
    if (was_split && right != InvalidBlockNumber)
      push_page(next.squared_distance, next.parent_seen_at, right);
    if (GistPageIsDeleted(page)) continue;
    const bool is_leaf = GistPageIsLeaf(page);
    for (OffsetNumber line = FirstOffsetNumber, last = PageGetMaxOffsetNumber(page); line <= last; ++line) {
      const auto* tuple = reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, line)));
      if (IndexTupleHasNulls(tuple)) continue;
      const auto box =
          load<StoredBox>(reinterpret_cast<const std::byte*>(tuple) + IndexInfoFindDataOffset(0));
      const double x = scale.x * gap(low.x, high.x, box.x_low, box.x_high);
      const double y = scale.y * gap(low.y, high.y, box.y_low, box.y_high);
      if (x * x + y * y <= reach * reach) queue.push({x * x + y * y, seen_at, tuple->t_tid, is_leaf});
    }
  }
}

}  // namespace roadnet::pg
