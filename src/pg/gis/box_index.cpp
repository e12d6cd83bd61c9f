// Reads a GiST index's pages itself. The access method would call PostGIS for each of their entries, which
// takes ten times as long, and cannot weigh x against y. Concurrent splits are met as it meets them: a page
// that was split after its parent was read leads on to its right sibling.
#include "pg/gis/box_index.h"

#include <queue>

#include "base/bytes.h"
#include "base/monitor.h"
#include "base/prefetch.h"
#include "base/types.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <access/gist_private.h>
#include <access/itup.h>
#include <catalog/pg_am.h>
}

namespace roadnet::pg {
namespace {

struct StoredBox {
  float x_low, x_high, y_low, y_high;
};

struct Entry {
  float squared_distance;  // rounded down
  ItemPointerData place;
};

// The entries of a page that are still to be followed. Few ever are, so they are not sorted.
struct OpenPage {
  std::vector<Entry> entries;
  XLogRecPtr seen_at = InvalidXLogRecPtr;
  bool is_leaf = false;
};

// An empty geometry's box is NaN, which comes out as 0.
double gap(double low, double high, double box_low, double box_high) {
  return std::max(std::max(0.0, box_low - high), low - box_high);
}

class BoxSearch {
 public:
  BoxSearch(Relation index, Point low, Point high, Point scale, const double& reach)
      : index_(index), low_(low), high_(high), scale_(scale), reach_(reach) {}

  void run(const std::function<void(ItemPointerData)>& visit) {
    constexpr BlockNumber kRoot = 0;
    for (read(kRoot, InvalidXLogRecPtr); !queue_.empty() && is_in_reach(queue_.top().first);) {
      const size_t number = queue_.top().second;
      queue_.pop();
      const Entry next = pages_[number].entries.back();
      pages_[number].entries.pop_back();
      pages_[number].is_leaf ? visit(next.place)
                             : read(BlockIdGetBlockNumber(&next.place.ip_blkid), pages_[number].seen_at);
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
      check_interrupts();
      OpenPage& opened = pages_.emplace_back();
      std::array<Entry, BLCKSZ / (sizeof(IndexTupleData) + sizeof(StoredBox))>
          taken;  // NOLINT(cppcoreguidelines-pro-type-member-init)
      size_t count = 0;
      call([&] {
        const Buffer buffer = ReadBuffer(index_, block);
        LockBuffer(buffer, BUFFER_LOCK_SHARE);
        gistcheckpage(index_, buffer);
        Page page = BufferGetPage(buffer);
        const bool was_split = parent_seen_at != InvalidXLogRecPtr &&
                               (GistFollowRight(page) || parent_seen_at < GistPageGetNSN(page));
        block = was_split ? GistPageGetOpaque(page)->rightlink : InvalidBlockNumber;
        opened.seen_at = BufferGetLSNAtomic(buffer);
        opened.is_leaf = GistPageIsLeaf(page);
        if (!GistPageIsDeleted(page)) count = take_entries(page, taken);
        UnlockReleaseBuffer(buffer);
      });
      opened.entries.assign(taken.begin(), taken.begin() + static_cast<std::ptrdiff_t>(count));
      enqueue(pages_.size() - 1);
    }
  }

  size_t take_entries(Page page, std::span<Entry> entries) const {
    for (size_t offset = 0; offset < BLCKSZ; offset += 64) prefetch_line(page + offset);
    const double limit = reach_ * reach_;
    size_t count = 0;
    for (OffsetNumber line = FirstOffsetNumber, last = PageGetMaxOffsetNumber(page);
         line <= last && count < entries.size(); ++line) {
      const auto* tuple = reinterpret_cast<IndexTuple>(PageGetItem(page, PageGetItemId(page, line)));
      if (IndexTupleHasNulls(tuple)) continue;
      const auto box =
          load<StoredBox>(reinterpret_cast<const std::byte*>(tuple) + IndexInfoFindDataOffset(0));
      const double x = scale_.x * gap(low_.x, high_.x, box.x_low, box.x_high);
      const double y = scale_.y * gap(low_.y, high_.y, box.y_low, box.y_high);
      entries[count] = {static_cast<float>(std::min(0.999999 * (x * x + y * y), 1e38)), tuple->t_tid};
      count += x * x + y * y <= limit ? 1 : 0;
    }
    return count;
  }

  // The nearest first, and of equals the page that was read last, which leads to a row soonest.
  struct IsLater {
    bool operator()(std::pair<float, size_t> a, std::pair<float, size_t> b) const {
      return std::tie(a.first, b.second) > std::tie(b.first, a.second);
    }
  };

  Relation index_;
  Point low_;
  Point high_;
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

void visit_boxes(Relation index, Point low, Point high, Point scale, const double& reach,
                 const std::function<void(ItemPointerData)>& visit) {
  BoxSearch(index, low, high, scale, reach).run(visit);
}

}  // namespace roadnet::pg
