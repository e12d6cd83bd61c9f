// Distance labels, after Gupta and Ravishankar, on the hierarchy's separator tree.
//
// A vertex's depth is the number of vertices above it in the tree. Its label lists, by depth, the cost to and
// from each of them by upward arcs, and a distance is the least sum over the depths that two vertices have in
// common.
//
// The size of a node's subtree puts it in one of three tiers:
//   outer  Its vertices store their whole labels. GL has only this tier.
//   inner  NDL only. A largest such subtree is a region. Its vertices store a bridge label, to the region's
//          borders, and after it an inner label, to their ancestors in the region.
//   leaf   A largest such subtree is a pocket. Its vertices store nothing: a query searches the pocket in the
//          hierarchy's own pages, and joins the labels of its borders.
//
// One blob holds a record for each labelled vertex, and one, its gate, for each region and pocket. Another
// gives each vertex's own record or its pocket's gate. A build puts a vertex's costs straight after its
// record; a repair moves them to the end of the blob if they need more room.
#pragma once

#include "index/hierarchy/format.h"

namespace roadnet::labels {

enum class Scheme : uint32_t { kAuto, kGl, kDl, kNdl };

struct Options {
  Scheme scheme = Scheme::kAuto;
  uint32_t pocket_size = 0;  // the most vertices in a pocket; fragment_size in SQL
  uint32_t k = 0;            // a region has at most k times as many

  uint64_t largest_pocket() const { return scheme == Scheme::kGl ? 0 : pocket_size; }
  uint64_t largest_region() const { return largest_pocket() * (scheme == Scheme::kNdl ? k : 1); }
};

struct Header {
  static constexpr uint32_t kFormat = 1;

  uint32_t format = kFormat;
  Options options;
  uint64_t graph_stamp = 0;
};

inline constexpr BlobKey kRecordsKey{1, 0};
inline constexpr BlobKey kDirectoryKey{2, 0};
inline constexpr BlobKey kMovedKey{3, 0};  // exists once any costs have moved

using Address = uint64_t;  // in the records; none is at 0
inline constexpr uint32_t kMaxDepth = UINT16_MAX;

// Where a label's costs lie: all those from the vertex, then all those to it.
struct Numbers {
  // In a gate, 0 stands for a border of the enclosing region; `length` is then its index in the bridge label.
  Address address : 46 = 0;
  uint64_t length : 16 = 0;
  uint64_t narrow : 1 = 0;     // they are exactly floats, and stored as such
  uint64_t symmetric : 1 = 0;  // both directions are equal, and stored once

  CostWidth width() const { return CostWidth(narrow != 0); }
  Address start(Direction direction) const {
    return address + (direction == Direction::kBackward && symmetric == 0 ? length * width().bytes() : 0);
  }
};

// A record is this, then its levels, then a vertex's numbers or a Numbers for each of a gate's borders. In a
// directed hierarchy those come for each direction.
struct Record {
  Address region = 0;  // the gate of the region that it lies in
  Numbers numbers;     // of a vertex
  uint16_t levels = 0;
  uint16_t borders = 0;  // of a gate
  uint16_t depth = 0;    // of a gate: how many vertices lie above it
  uint16_t is_gate = 0;  // how many lists of borders it has
};

inline Record read_record(const ChunkStore& store, BlobReader& records, Address address) {
  store.require(address < kMaxBlobBytes, "A record's address is impossible.");
  const auto record = records.at<Record>(address);
  store.require(record.levels > 0, "A record has no levels.");
  return record;
}

// The nodes from the root down to the record's own, which tell where two records' ancestors diverge.
#pragma pack(push, 2)
struct Level {
  hierarchy::NodeRef node;
  uint16_t end;  // the depth after the node's lowest vertex
};
#pragma pack(pop)

// The stored labels as one snapshot sees them. Holds no chunk, so it may outlive a call.
struct Stored {
  static constexpr std::string_view kName = "labels";

  ChunkStore* store;
  Header header;
};

}  // namespace roadnet::labels
