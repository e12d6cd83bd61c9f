// Fragments, after Chan and Lim. Every edge lies in one fragment, and a vertex with edges in several is a
// boundary vertex of each. A fragment has a record of its graph, and one of the distances among its boundary
// vertices, its matrix.
//
// A boundary set holds the vertices that two fragments share. The bounds are the least and the greatest
// distance between sets: for all pairs in the boundary set distance matrix (BSDM), and for those up to x hops
// apart in the x-hop sketch graph.
#pragma once

#include "graph/local_graph.h"
#include "storage/array_cache.h"

namespace roadnet::fragments {

enum class Pruning : uint32_t { kAuto, kNone, kBsdm, kXhop, kBoth };

struct Options {
  uint32_t fragment_size = 0;  // the most vertices that a fragment calls its own
  Pruning pruning = Pruning::kAuto;
  uint32_t hops = 0;

  bool has(Pruning kind) const { return pruning == kind || pruning == Pruning::kBoth; }
};

struct Header {
  static constexpr uint32_t kFormat = 1;

  uint32_t format = kFormat;
  Options options;
  uint64_t graph_stamp = 0;
  uint64_t edge_count = 0;
  uint32_t fragment_count = 0;
  uint32_t boundary_count = 0;
  uint32_t set_count = 0;
  uint16_t has_bounds = 0;   // they are stored, and no cost has changed since
  uint16_t narrow_bsdm = 0;  // its numbers are floats

  CostWidth bsdm_width() const { return CostWidth(narrow_bsdm != 0); }
};

// For each vertex its fragment, or kOnBoundary and its boundary number.
inline constexpr BlobKey kHomesKey{1, 0};
inline constexpr uint32_t kOnBoundary = 1U << 31;

inline BlobKey graph_key(uint32_t fragment) { return {2, fragment}; }
inline BlobKey matrix_key(uint32_t fragment) { return {3, fragment}; }

// Lists by boundary number: number 0 of the kind has their starts, and number 1 their items.
inline constexpr uint8_t kMembershipsKind = 4;
inline constexpr uint8_t kSetsOfVertexKind = 5;
inline constexpr BlobKey kSetsKey{6, 0};
inline constexpr BlobKey kEdgeHomesKey{7, 0};  // sorted by id

// Square matrices: the least distances by row, the same by column, and the greatest by row.
inline BlobKey least_key(Direction direction) { return {8, static_cast<uint32_t>(direction)}; }
inline constexpr BlobKey kGreatestKey{8, 2};
// A record of the Hops from a set. Only release 0.1.0 wrote one of those to it.
inline BlobKey hops_key(uint32_t set, Direction direction) {
  return {static_cast<uint8_t>(9 + static_cast<int>(direction)), set};
}

// Lists of the LeanHops into each set: first those of exactly x hops for all sets, then the shorter ones. A
// query reads about half of the former, so they lie close together.
inline constexpr uint8_t kLeanHopsKind = 11;

struct Membership {
  uint32_t fragment;
  Vertex local;
};

struct BoundarySet {
  uint32_t first_fragment;
  uint32_t second_fragment;

  auto operator<=>(const BoundarySet&) const = default;
};

#pragma pack(push, 4)
struct EdgeHome {
  EdgeId edge;
  uint32_t fragment;
};
#pragma pack(pop)

struct Hop {
  uint32_t set;
  uint32_t hops;
  Cost least;     // the paper's α
  Cost greatest;  // and β
};

struct LeanHop {
  uint32_t set;
  float least;  // rounded down
};

// The stored fragments as one snapshot sees them. Holds no chunk, so it may outlive a call.
struct Stored {
  static constexpr std::string_view kName = "fragments";

  ChunkStore* store;
  Header header;

  bool has_lean_hops() const { return static_cast<bool>(store->read(chunk_key({kLeanHopsKind, 0}))); }
};

// Its boundary vertices come first.
struct Fragment {
  std::vector<Vertex> vertices;  // their numbers in the stored graph
  LocalGraph graph;

  static Fragment read(const Stored& stored, uint32_t number);
  void write(ChunkStore& store, uint32_t number) const;
};

struct Matrix {
  std::vector<uint32_t> boundary;  // the numbers of the fragment's first vertices
  std::vector<Cost> costs;

  static Matrix read(const Stored& stored, uint32_t number);
  void write(ChunkStore& store, uint32_t number) const;
  Vertex size() const { return static_cast<Vertex>(boundary.size()); }
};

template <class T>
void write_lists(ChunkStore& store, uint8_t kind, const Grouped<T>& lists) {
  write_array(store, {kind, 0}, std::vector<uint32_t>(lists.first.begin(), lists.first.end()));
  write_array(store, {kind, 1}, lists.values);
}

// Reads one of the lists by boundary number.
template <class T>
class BoundaryLists {
 public:
  BoundaryLists(ChunkStore& store, uint8_t kind) : starts_(store, {kind, 0}), items_(store, {kind, 1}) {}

  template <class Visit>
  void for_each(uint32_t number, Visit&& visit) {
    for (uint32_t i = starts_[number], end = starts_[number + 1]; i < end; ++i) visit(items_[i]);
  }
  T first(uint32_t number) { return items_[starts_[number]]; }

 private:
  ArrayCache<uint32_t> starts_;
  ArrayCache<T> items_;
};

inline uint32_t home_of(ChunkStore& store, Vertex vertex) {
  return BlobReader(store, kHomesKey).at<uint32_t>(uint64_t{vertex} * sizeof(uint32_t));
}

}  // namespace roadnet::fragments
