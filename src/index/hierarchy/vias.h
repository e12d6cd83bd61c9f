// A block's vias are cut into pages of kPageVias, each a chunk. The vias of a page lead to few places, so it
// is usually packed:
//
//     the number of vias (2 bytes) | 3 bytes for each | a palette of up to 256 vias | a byte or none
//
// A via is an entry of the palette, plus the low bytes of its two arcs, or of its vertex and slot. The last
// byte keeps the length from being a multiple of 8, which is that of a page of plain vias.
#pragma once

#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

inline constexpr uint32_t kPageVias = kChunkBytes / sizeof(Via);

// An arc in one direction of travel.
struct DirectedArc {
  uint32_t block;
  uint32_t arc;
  bool down;
};

class ViaPage {
 public:
  static constexpr uint32_t kCodeBytes = 3;
  static constexpr uint32_t kCodesOffset = sizeof(uint16_t);
  static constexpr uint32_t kMostBases = 256;

  static int high_shift(uint64_t bits) { return Via(bits).is_triangle() ? Via::kArcBits : Via::kSlotBits; }

  void read(ChunkStore& store, BlobKey key, uint32_t page);
  void release() {
    chunk_.release();
    count_ = 0;
  }

  // By their numbers in the blob.
  bool has(uint32_t index) const { return index - first_ < count_; }
  const std::byte* address_of(uint32_t index) const { return codes_ + size_t{index - first_} * code_bytes_; }
  [[gnu::always_inline]] Via at(ChunkStore& store, uint32_t index) const {
    if (code_bytes_ == sizeof(Via)) [[unlikely]] {
      return load<Via>(address_of(index));
    }
    const auto code = load<std::array<uint8_t, kCodeBytes>>(address_of(index));
    store.require(code[0] < base_count_, "A shortcut names an arc that does not exist.");
    const auto base = load<uint64_t>(bases_, code[0]);
    return Via(base | uint64_t{code[1]} << high_shift(base) | code[2]);
  }

 private:
  Chunk chunk_;
  const std::byte* codes_ = nullptr;
  const std::byte* bases_ = nullptr;
  uint32_t first_ = 0;
  uint32_t count_ = 0;
  uint32_t code_bytes_ = kCodeBytes;
  uint32_t base_count_ = 0;
};

// Replaces all the pages of the blob.
void write_vias(ChunkStore& store, BlobKey key, std::span<const Via> vias);

// Reads what the arcs of one block after another stand for. It holds all the pages of a block of the usual
// size at once, so that their order does not matter.
class ViaReader {
 public:
  ViaReader(const Stored& stored, bool is_directed)
      : store_(*stored.costs),
        is_directed_(is_directed),
        likely_bytes_(stored.is_joined() ? sizeof(Via) : ViaPage::kCodeBytes) {}

  void open(uint32_t block) {
    if (std::exchange(block_, block) != block) release();
  }
  void release() {
    for (ViaPage& page : held_) page.release();
  }

  // Announces a read in any block.
  void prefetch(DirectedArc arc) { prefetch_run(arc.block, index_of(arc.arc, arc.down), 1); }
  // The halves of a triangle are arcs of one row, and often so near that one request does for both.
  void prefetch_halves(Via triangle) {
    constexpr uint32_t kNear = 32;
    const auto [low, high] =
        std::minmax({index_of(triangle.down_arc(), true), index_of(triangle.up_arc(), false)});
    prefetch_run(triangle.block(), low, high - low <= kNear ? high - low + 1 : 1);
    if (high - low > kNear) prefetch_run(triangle.block(), high, 1);
  }
  // The same in the open block.
  [[gnu::always_inline]] void prefetch(uint32_t arc, bool down) {
    const uint32_t index = index_of(arc, down);
    const ViaPage& page = held_[place_of(index, false)];
    page.has(index) ? prefetch_line(page.address_of(index)) : prefetch({block_, arc, down});
  }

  // Of an arc that has a path in that direction.
  [[gnu::always_inline]] Via of(uint32_t arc, bool down) {
    const Via via = read(index_of(arc, down), false);
    if (is_directed_) return via;
    if (!down) return via.unmarked();
    return via.same_down() ? via.mirrored() : read(arc, true);
  }

 private:
  // In the blob of up vias.
  uint32_t index_of(uint32_t arc, bool down) const { return is_directed_ ? 2 * arc + (down ? 1 : 0) : arc; }
  void prefetch_run(uint32_t block, uint32_t first, uint32_t count) {
    store_.prefetch(chunk_key(up_vias_key(block), first / kPageVias),
                    ViaPage::kCodesOffset + size_t{first % kPageVias} * likely_bytes_,
                    size_t{count} * likely_bytes_);
  }
  size_t place_of(uint32_t index, bool of_down_vias) const {
    return of_down_vias ? 2 + index / kPageVias % 2 : index / kPageVias & (is_directed_ ? 3 : 1);
  }
  [[gnu::always_inline]] Via read(uint32_t index, bool of_down_vias) {
    ViaPage& page = held_[place_of(index, of_down_vias)];
    if (!page.has(index)) [[unlikely]] {
      fetch(page, index, of_down_vias);
    }
    return page.at(store_, index);
  }
  void fetch(ViaPage& page, uint32_t index, bool of_down_vias);

  ChunkStore& store_;
  bool is_directed_;
  uint32_t likely_bytes_;
  uint32_t block_ = 0;
  std::array<ViaPage, 4> held_;
};

}  // namespace roadnet::hierarchy
