// The shortcut hierarchy in the order of Zhu, Xiao, Wang and Lin's Highways on Disk.
//
// A vertex's rank counts from the top: first the core, then the removed vertices from the last round to the
// first. A removed vertex lists its arcs to smaller ranks, and a core vertex all its arcs. There is a
// list of arcs that leave and one of arcs that arrive, so the start of each file is the paper's core graph,
// and the rest its forward or its backward graph, in the order in which a sweep reads them.
#pragma once

#include "graph/format.h"

namespace roadnet::hod {

using Rank = uint32_t;
inline constexpr Rank kNoRank = UINT32_MAX;

enum class Reason : uint32_t { kAskedFor, kNoSmallSeparators, kTooLarge };

struct Header {
  // It shares a table with the separator order, whose versions count from 1.
  static constexpr uint32_t kFormat = 101;

  uint32_t format = kFormat;
  uint32_t vertex_count = 0;
  uint64_t graph_stamp = 0;
  uint32_t core_size = 0;
  uint32_t rounds = 0;
  uint32_t symmetric = 0;  // the arcs that arrive are those that leave, and are not stored
  Reason reason = Reason::kAskedFor;

  Direction stored_as(Direction direction) const { return symmetric != 0 ? Direction::kForward : direction; }
};

// Each list is sorted by `other`.
struct Arc {
  Rank other;
  Rank via;  // kNoRank for an edge
  Cost cost;
};

inline constexpr BlobKey kRanksKey{1, 0};     // of each vertex
inline constexpr BlobKey kVerticesKey{2, 0};  // of each rank
// Where each rank's list starts, and then where the last ends.
inline BlobKey starts_key(Direction direction) { return {3, static_cast<uint32_t>(direction)}; }
inline BlobKey arcs_key(Direction direction) { return {4, static_cast<uint32_t>(direction)}; }

// The stored hierarchy as one snapshot sees it. Holds no chunk, so it may outlive a call.
struct Stored {
  static constexpr std::string_view kName = "hierarchy";

  ChunkStore* store;
  Header header;

  static bool is_in(ChunkStore& table) { return format_of(table) == Header::kFormat; }
  bool fits(const GraphHeader& graph) const { return header.vertex_count == graph.vertex_slots; }
};

// Reads the maps between vertices and ranks.
class RankReader {
 public:
  explicit RankReader(const Stored& stored)
      : stored_(stored), ranks_(*stored.store, kRanksKey), vertices_(*stored.store, kVerticesKey) {}

  Rank rank_of(Vertex vertex) { return checked(ranks_.at<Rank>(uint64_t{vertex} * sizeof(Rank))); }
  Vertex vertex_at(Rank rank) { return checked(vertices_.at<Vertex>(uint64_t{rank} * sizeof(Vertex))); }

 private:
  uint32_t checked(uint32_t number) const {
    stored_.store->require(number < stored_.header.vertex_count, "A vertex or its rank is out of range.");
    return number;
  }

  const Stored& stored_;
  BlobReader ranks_;
  BlobReader vertices_;
};

// Reads the arcs that leave ranks (forward) or arrive at them (backward).
class ArcReader {
 public:
  ArcReader(const Stored& stored, Direction direction)
      : stored_(stored),
        starts_(*stored.store, starts_key(stored.header.stored_as(direction))),
        arcs_(*stored.store, arcs_key(stored.header.stored_as(direction))) {}

  template <class Visit>
  void for_each_arc(Rank rank, Visit&& visit) {
    const Range range = list_of(rank);
    const Rank limit = std::min(std::max(rank, stored_.header.core_size), stored_.header.vertex_count);
    for (uint64_t next = range.first; next < range.end;) {
      const uint64_t count = std::min(range.end - next, kArcsPerChunk - next % kArcsPerChunk);
      const std::byte* arcs = arcs_.view(next * sizeof(Arc), count * sizeof(Arc));
      for (uint64_t i = 0; i < count; ++i) {
        const auto arc = load<Arc>(arcs, i);
        stored_.store->require(arc.other < limit && arc.cost >= 0, "An arc has an impossible end or cost.");
        visit(arc);
      }
      next += count;
    }
  }

  // The arc must exist.
  Arc find(Rank rank, Rank other) {
    for (Range range = list_of(rank); range.first < range.end;) {
      const uint64_t middle = range.first + (range.end - range.first) / 2;
      const auto arc = arcs_.at<Arc>(middle * sizeof(Arc));
      if (arc.other == other) return arc;
      range = arc.other < other ? Range{middle + 1, range.end} : Range{range.first, middle};
    }
    stored_.store->damaged("A shortcut names an arc that does not exist.");
  }

 private:
  static constexpr uint64_t kArcsPerChunk = kChunkBytes / sizeof(Arc);
  struct Range {
    uint64_t first;
    uint64_t end;
  };

  Range list_of(Rank rank) {
    const uint64_t at = uint64_t{rank} * sizeof(uint64_t);
    const Range range{starts_.at<uint64_t>(at), starts_.at<uint64_t>(at + sizeof(uint64_t))};
    stored_.store->require(range.end <= kMaxParts * kArcsPerChunk, "A list of arcs is too long.");
    return range;
  }

  const Stored& stored_;
  BlobReader starts_;
  BlobReader arcs_;
};

}  // namespace roadnet::hod
