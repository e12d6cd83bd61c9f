#pragma once

#include "graph/stored_graph.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

// Reads what the arcs of one block after another stand for.
class ViaReader {
 public:
  ViaReader(ChunkStore& store, const StoredGraph& graph)
      : is_directed_(graph.header.has_arcs()), up_(store), down_(store) {}

  void open(uint32_t block) {
    up_.open(up_vias_key(block));
    down_.open(down_vias_key(block));
  }
  void release() {
    up_.release();
    down_.release();
  }
  // In the blob of up vias.
  uint32_t index(uint32_t arc, bool down) const { return is_directed_ ? 2 * arc + (down ? 1 : 0) : arc; }
  void prefetch(uint32_t index) { up_.prefetch(index * sizeof(Via)); }

  Via of(uint32_t arc, bool down) {
    const auto via = up_.at<Via>(index(arc, down) * sizeof(Via));
    if (!down || is_directed_) return via;
    return via.same_down() ? via.mirrored() : down_.at<Via>(arc * sizeof(Via));
  }

 private:
  bool is_directed_;
  BlobReader up_;
  BlobReader down_;
};

// Sets `path` to the edges that the arcs, which lead from one of `ends` to the other, stand for.
void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Path& path);

}  // namespace roadnet::hierarchy
