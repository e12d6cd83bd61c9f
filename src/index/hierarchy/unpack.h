#pragma once

#include "graph/shortcut_search.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

inline ArcKey key_of(DirectedArc arc) {
  return ArcKey{(int64_t{arc.block} << 32 | arc.arc) * 2 + (arc.down ? 1 : 0)};
}

inline DirectedArc arc_of(ArcKey key) {
  const auto bits = static_cast<uint64_t>(key);
  return {static_cast<uint32_t>(bits >> 33), static_cast<uint32_t>(bits >> 1), bits % 2 == 1};
}

inline ArcHalves halves_of(Via triangle) {
  return {key_of({triangle.block(), triangle.down_arc(), true}),
          key_of({triangle.block(), triangle.up_arc(), false})};
}

// Reads what the arcs of one block after another stand for. It holds all the chunks of a block of the usual
// size at once, so that their order does not matter.
class ViaReader {
 public:
  ViaReader(ChunkStore& store, const StoredGraph& graph)
      : store_(store), is_directed_(graph.header.has_arcs()) {}

  void open(uint32_t block) {
    if (std::exchange(block_, block) != block) release();
  }
  void release() {
    for (Held& held : held_) {
      held.chunk.release();
      held.first = kNothingHeld;
    }
  }

  // Announces a read in any block.
  void prefetch(DirectedArc arc) { prefetch_run(arc.block, index_of(arc.arc, arc.down), 1); }
  // The halves of a triangle are arcs of one row, and often so near that one request does for both.
  void prefetch_halves(Via triangle) {
    constexpr uint32_t kNear = 16;
    const auto [low, high] =
        std::minmax({index_of(triangle.down_arc(), true), index_of(triangle.up_arc(), false)});
    prefetch_run(triangle.block(), low, high - low <= kNear ? high - low + 1 : 1);
    if (high - low > kNear) prefetch_run(triangle.block(), high, 1);
  }
  // The same in the open block.
  [[gnu::always_inline]] void prefetch(uint32_t arc, bool down) {
    const uint32_t index = index_of(arc, down);
    const Held& held = held_[place_of(index, false)];
    held.has(index) ? prefetch_line(held.address_of(index)) : prefetch({block_, arc, down});
  }

  [[gnu::always_inline]] Via of(uint32_t arc, bool down) {
    const Via via = read(index_of(arc, down), false);
    if (!down || is_directed_) return via;
    return via.same_down() ? via.mirrored() : read(arc, true);
  }

 private:
  static constexpr uint32_t kPerChunk = kChunkBytes / sizeof(Via);
  static constexpr uint32_t kNothingHeld = 1U << 31;

  struct Held {
    Chunk chunk;
    uint32_t first = kNothingHeld;

    bool has(uint32_t index) const { return index - first < chunk.bytes().size() / sizeof(Via); }
    const std::byte* address_of(uint32_t index) const {
      return chunk.bytes().data() + (index - first) * sizeof(Via);
    }
  };

  // In the blob of up vias.
  uint32_t index_of(uint32_t arc, bool down) const { return is_directed_ ? 2 * arc + (down ? 1 : 0) : arc; }
  void prefetch_run(uint32_t block, uint32_t first, uint32_t count) {
    store_.prefetch(chunk_key(up_vias_key(block), first / kPerChunk), first % kPerChunk * sizeof(Via),
                    count * sizeof(Via));
  }
  size_t place_of(uint32_t index, bool of_down_vias) const {
    return of_down_vias ? 2 + index / kPerChunk % 2 : index / kPerChunk & (is_directed_ ? 3 : 1);
  }
  [[gnu::always_inline]] Via read(uint32_t index, bool of_down_vias) {
    Held& held = held_[place_of(index, of_down_vias)];
    if (!held.has(index)) [[unlikely]] {
      fetch(held, index, of_down_vias);
    }
    return load<Via>(held.address_of(index));
  }
  void fetch(Held& held, uint32_t index, bool of_down_vias);

  ChunkStore& store_;
  bool is_directed_;
  uint32_t block_ = 0;
  std::array<Held, 4> held_;
};

// Without ids, a step's `from` is the number of its vertex, which saves a fifth of the pages.
enum class Steps { kWhole, kWithoutIds };

// Sets `path` to the edges that the arcs, which lead from one of `ends` to the other, stand for.
void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Steps steps, Path& path);

}  // namespace roadnet::hierarchy
