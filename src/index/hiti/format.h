// The HiTi graph, after Safar. Cells share no vertex and nest. A boundary vertex has an edge that leaves its
// cell. A within edge stands for the best path inside a cell between two of its boundary vertices, and a
// between edge is an edge of the graph that joins two cells.
//
// A leaf holds its vertices and edges. A cell above holds its children's boundary vertices, their within
// edges, and the between edges that join them. So one cell is enough for a search at its level.
//
// A cell's version is a hash of its contents, which include its children's versions, and the header ties the
// root to the graph's stamp. Whoever reads a cell names the version, here or on another server: old and new
// cannot mix.
#pragma once

#include "base/types.h"
#include "storage/blob.h"

namespace roadnet::hiti {

inline constexpr uint32_t kMostLevels = 16;
inline constexpr uint32_t kNoCell = UINT32_MAX;

enum class Partition : uint32_t { kSeparator, kGrid };

struct Options {
  uint32_t levels = 0;  // below the root
  Partition partition = Partition::kSeparator;
};

struct Header {
  static constexpr uint32_t kFormat = 1;

  uint32_t format = kFormat;
  Options options{};  // as they were asked for
  uint32_t levels = 0;
  uint64_t graph_stamp = 0;
  uint64_t placement_stamp = 0;  // 0 unless it is distributed, and new with each placement
  uint32_t cell_count = 0;
  uint32_t next_serial = 0;
};

// A changed cell gets a new serial, so another server can hold both versions for a while.
struct CellRef {
  uint64_t version = 0;
  uint32_t serial = 0;
  uint32_t level = 0;  // leaves have 1

  bool operator==(const CellRef&) const = default;
};

// The directory lists the cells level by level, the root last.
struct Entry {
  CellRef ref;
  uint32_t parent;
  uint32_t child_number;  // among the parent's children
  uint32_t vertex_count;
  uint32_t boundary_count;
  uint64_t within_edges;
  uint64_t bytes;

  bool operator==(const Entry&) const = default;
};

struct Home {
  uint32_t leaf;
  Vertex local;

  bool operator==(const Home&) const = default;
};

inline constexpr BlobKey kHomesKey{1, 0};
inline constexpr BlobKey kDirectoryKey{2, 0};
inline constexpr BlobKey kPlacementKey{3, 0};
// Present if every server also holds the cells above the shards, as since release 0.2.0.
inline constexpr BlobKey kUpperCellsSharedKey{3, 1};
inline constexpr uint8_t kCellKind = 4;
inline BlobKey cell_key(uint32_t serial) { return {kCellKind, serial}; }

// The stored index as one snapshot sees it. Holds no chunk, so it may outlive a call.
struct Stored {
  static constexpr std::string_view kName = "hiti";

  ChunkStore* store;
  Header header;
};

// A cell, and the child by which a search comes up into it. A leaf's children are its vertices.
struct EnclosingCell {
  CellRef cell;
  uint64_t child;

  bool operator==(const EnclosingCell&) const = default;
};
using CellChain = std::vector<EnclosingCell>;

// From the vertex's leaf to the root.
CellChain chain_of(const Stored& stored, Vertex vertex);
// Checked to be a tree with all its leaves at one depth.
std::vector<Entry> read_directory(const Stored& stored);
uint64_t content_hash(Bytes bytes, uint64_t seed);

}  // namespace roadnet::hiti
