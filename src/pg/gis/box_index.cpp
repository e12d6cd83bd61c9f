// Reads a GiST index's pages itself. The access method would call PostGIS for each of their entries, which
// takes ten times as long, and cannot weigh x against y. Concurrent splits are met as it meets them: a page
// that was split after its parent was read leads on to its right sibling.
#include "pg/gis/box_index.h"

#include <cmath>
#include <queue>

#include "base/bytes.h"
#include "base/monitor.h"
#include "base/prefetch.h"
#include "base/types.h"
#include "pg/runtime/heap_pages.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <access/gist_private.h>
#include <access/itup.h>
#include <catalog/pg_am.h>
#include <pgstat.h>
}

namespace roadnet::pg {
namespace {

struct StoredBox {
  float x_low, x_high, y_low, y_high;
};

constexpr BlockNumber kRoot = 0;
constexpr size_t kMostEntries = BLCKSZ / (sizeof(IndexTupleData) + sizeof(StoredBox));

struct PageFacts {
  XLogRecPtr seen_at = InvalidXLogRecPtr;
  bool is_leaf = false;
  BlockNumber split_off = InvalidBlockNumber;  // must be read too, as a child of the same parent
};

// Calls take(box, place), which must not throw, for at most kMostEntries entries while the page is locked.
template <class Take>
PageFacts read_page(Relation index, Snapshot snapshot, BlockNumber block, XLogRecPtr parent_seen_at,
                    Take take) {
  check_interrupts();
  // An entry is killed once its row is dead for every snapshot that the primary heeds.
  const bool skips_killed = !snapshot->takenDuringRecovery && !may_vacuum_early();
  return call([&] {
    if (block == kRoot) pgstat_count_index_scan(index);
    const Buffer buffer = ReadBuffer(index, block);
    LockBuffer(buffer, BUFFER_LOCK_SHARE);
    gistcheckpage(index, buffer);
    check_page_age(snapshot, index, buffer);
    Page page = BufferGetPage(buffer);
    const bool was_split = parent_seen_at != InvalidXLogRecPtr &&
                           (GistFollowRight(page) || parent_seen_at < GistPageGetNSN(page));
    const PageFacts facts{BufferGetLSNAtomic(buffer), GistPageIsLeaf(page) != 0,
                          was_split ? GistPageGetOpaque(page)->rightlink : InvalidBlockNumber};
    for (size_t offset = 0; offset < BLCKSZ; offset += 64) prefetch_line(page + offset);
    const size_t lines = GistPageIsDeleted(page) ? 0 : PageGetMaxOffsetNumber(page);
    for (size_t line = FirstOffsetNumber, taken = 0; line <= lines && taken < kMostEntries; ++line) {
      ItemId item = PageGetItemId(page, line);
      const auto* tuple = reinterpret_cast<IndexTuple>(PageGetItem(page, item));
      if (IndexTupleHasNulls(tuple) || (ItemIdIsDead(item) && skips_killed)) continue;
      take(load<StoredBox>(reinterpret_cast<const std::byte*>(tuple) + IndexInfoFindDataOffset(0)),
           tuple->t_tid);
      ++taken;
    }
    UnlockReleaseBuffer(buffer);
    return facts;
  });
}

struct Entry {
  float squared_distance;  // rounded down
  ItemPointerData place;
};

// The entries of a page that are still to be followed. Few ever are, so they are not sorted.
struct OpenPage {
  std::vector<Entry> entries;
  PageFacts facts;
};

// An empty geometry's box is NaN, which comes out as 0.
double gap(double low, double high, double box_low, double box_high) {
  return std::max(std::max(0.0, box_low - high), low - box_high);
}

class BoxSearch {
 public:
  BoxSearch(Relation index, Snapshot snapshot, const Box& box, Point scale, const double& reach)
      : index_(index), snapshot_(snapshot), box_(box), scale_(scale), reach_(reach) {}

  void run(const std::function<void(ItemPointerData)>& visit) {
    for (read(kRoot, InvalidXLogRecPtr); !queue_.empty() && is_in_reach(queue_.top().first);) {
      const size_t number = queue_.top().second;
      queue_.pop();
      const Entry next = pages_[number].entries.back();
      pages_[number].entries.pop_back();
      pages_[number].facts.is_leaf
          ? visit(next.place)
          : read(BlockIdGetBlockNumber(&next.place.ip_blkid), pages_[number].facts.seen_at);
      enqueue(number);
    }
  }

 private:
  bool is_in_reach(double squared_distance) const { return squared_distance <= reach_ * reach_; }

  // Brings its nearest entry to the back.
  void enqueue(size_t number) {
    std::vector<Entry>& entries = pages_[number].entries;
    if (!entries.empty() && entries.back().squared_distance > 0) {
      if (reach_ < kInfinity)
        std::erase_if(entries, [&](const Entry& entry) { return !is_in_reach(entry.squared_distance); });
      // The bits of a float that is not negative compare as it does, and integers compare without a branch.
      uint64_t least = UINT64_MAX;
      for (size_t i = 0; i < entries.size(); ++i)
        least = std::min(least, uint64_t{std::bit_cast<uint32_t>(entries[i].squared_distance)} << 32 | i);
      if (!entries.empty()) std::swap(entries.back(), entries[static_cast<uint32_t>(least)]);
    }
    if (!entries.empty()) queue_.emplace(entries.back().squared_distance, number);
  }

  void read(BlockNumber block, XLogRecPtr parent_seen_at) {
    while (block != InvalidBlockNumber) {
      std::array<Entry, kMostEntries> taken;  // NOLINT(cppcoreguidelines-pro-type-member-init)
      Entry* end = taken.data();
      const auto take = [&end, wanted = box_, scale = scale_, limit = reach_ * reach_](
                            StoredBox box, ItemPointerData place) {
        const double x = scale.x * gap(wanted.low.x, wanted.high.x, box.x_low, box.x_high);
        const double y = scale.y * gap(wanted.low.y, wanted.high.y, box.y_low, box.y_high);
        *end = {static_cast<float>(std::min(0.999999 * (x * x + y * y), 1e38)), place};
        end += x * x + y * y <= limit ? 1 : 0;
      };
      const PageFacts facts = read_page(index_, snapshot_, block, parent_seen_at, take);
      pages_.push_back({{taken.data(), end}, facts});
      enqueue(pages_.size() - 1);
      block = facts.split_off;
    }
  }

  // The nearest first, and of equals the page that was read last, which leads to a row soonest.
  struct IsLater {
    bool operator()(std::pair<float, size_t> a, std::pair<float, size_t> b) const {
      return std::tie(a.first, b.second) > std::tie(b.first, a.second);
    }
  };

  Relation index_;
  Snapshot snapshot_;
  Box box_;
  Point scale_;
  const double& reach_;
  std::vector<OpenPage> pages_;
  std::priority_queue<std::pair<float, size_t>, std::vector<std::pair<float, size_t>>, IsLater> queue_;
};

}  // namespace

bool is_box_index(Relation index) {
  if (index->rd_rel->relam != GIST_AM_OID || RelationGetNumberOfAttributes(index) != 1) return false;
  const auto* key = TupleDescAttr(RelationGetDescr(index), 0);
  return key->attlen == sizeof(StoredBox) && key->atttypid == postgis_type("box2df");
}

void visit_boxes(Relation index, Snapshot snapshot, const Box& box, Point scale, const double& reach,
                 const std::function<void(ItemPointerData)>& visit) {
  BoxSearch(index, snapshot, box, scale, reach).run(visit);
}

void visit_boxes(Relation index, Snapshot snapshot, const std::function<double(const Box&)>& distance,
                 const double& reach, const std::function<void(ItemPointerData)>& visit) {
  struct Pending {
    double distance;
    ItemPointerData place;
    PageFacts parent;
  };
  const auto is_later = [](const Pending& a, const Pending& b) {
    return std::tie(a.distance, b.parent.is_leaf) > std::tie(b.distance, a.parent.is_leaf);
  };
  std::priority_queue<Pending, std::vector<Pending>, decltype(is_later)> queue;
  std::vector<std::pair<Box, ItemPointerData>> entries;
  entries.reserve(kMostEntries);
  const auto read = [&](BlockNumber block, XLogRecPtr parent_seen_at) {
    while (block != InvalidBlockNumber) {
      entries.clear();
      const PageFacts facts =
          read_page(index, snapshot, block, parent_seen_at, [&](StoredBox box, ItemPointerData place) {
            entries.emplace_back(Box{{box.x_low, box.y_low}, {box.x_high, box.y_high}}, place);
          });
      for (const auto& [box, place] : entries) {
        const double least =
            std::isfinite(box.low.x + box.low.y + box.high.x + box.high.y) ? distance(box) : 0;
        if (least <= reach && least < kInfinity) queue.push({least, place, facts});
      }
      block = facts.split_off;
    }
  };
  for (read(kRoot, InvalidXLogRecPtr); !queue.empty() && queue.top().distance <= reach;) {
    const Pending next = queue.top();
    queue.pop();
    next.parent.is_leaf ? visit(next.place)
                        : read(BlockIdGetBlockNumber(&next.place.ip_blkid), next.parent.seen_at);
  }
}

}  // namespace roadnet::pg
