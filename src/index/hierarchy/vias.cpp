#include "index/hierarchy/vias.h"

#include "base/monitor.h"

namespace roadnet::hierarchy {
namespace {

class PagePacker {
 public:
  // Empty if the palette would be too long.
  Bytes pack(std::span<const Via> vias) {
    places_.fill(kUnused);
    size_t base_count = 0;
    const auto count = static_cast<uint16_t>(vias.size());
    std::memcpy(page_.data(), &count, sizeof(count));
    std::byte* code = page_.data() + ViaPage::kCodesOffset;
    for (const Via via : vias) {
      const int shift = ViaPage::high_shift(via.bits());
      const uint64_t base = via.bits() & ~(uint64_t{UINT8_MAX} << shift | UINT8_MAX);
      size_t slot = base * 0x9E3779B97F4A7C15ULL >> (64 - kSlotBits);
      while (places_[slot] != kUnused && bases_[places_[slot]] != base) slot = (slot + 1) % places_.size();
      if (places_[slot] == kUnused) [[unlikely]] {
        if (base_count == ViaPage::kMostBases) return {};
        bases_[places_[slot] = static_cast<uint16_t>(base_count++)] = base;
      }
      *code++ = static_cast<std::byte>(places_[slot]);
      *code++ = static_cast<std::byte>(via.bits() >> shift);
      *code++ = static_cast<std::byte>(via.bits());
    }
    std::memcpy(code, bases_.data(), base_count * sizeof(Via));
    size_t length = code - page_.data() + base_count * sizeof(Via);
    if (length % sizeof(Via) == 0) page_[length++] = {};
    return std::span(page_).first(length);
  }

 private:
  static constexpr int kSlotBits = 10;
  static constexpr uint16_t kUnused = UINT16_MAX;

  std::array<uint16_t, 1 << kSlotBits> places_{};  // in the palette, by hash
  std::array<uint64_t, ViaPage::kMostBases> bases_{};
  std::array<std::byte, kChunkBytes> page_{};
};

}  // namespace

void ViaPage::read(ChunkStore& store, BlobKey key, uint32_t page) {
  release();
  chunk_ = store.read(chunk_key(key, page));
  const Bytes bytes = chunk_.bytes();
  first_ = page * kPageVias;
  codes_ = bytes.data();
  code_bytes_ = sizeof(Via);
  if (bytes.size() % sizeof(Via) == 0 || bytes.size() < kCodesOffset) {
    count_ = static_cast<uint32_t>(bytes.size() / sizeof(Via));
    return;
  }
  const uint32_t count = load<uint16_t>(bytes.data());
  const size_t palette = kCodesOffset + size_t{count} * kCodeBytes;
  store.require(palette <= bytes.size(), "A page of vias is cut short.");
  codes_ += kCodesOffset;
  code_bytes_ = kCodeBytes;
  count_ = count;
  bases_ = bytes.data() + palette;
  base_count_ = static_cast<uint32_t>((bytes.size() - palette) / sizeof(Via));
  prefetch_within(bytes, palette, 256);
}

void write_vias(ChunkStore& store, BlobKey key, std::span<const Via> vias) {
  PagePacker packer;
  uint64_t page = 0;
  for (size_t first = 0; first < vias.size(); first += kPageVias) {
    check_interrupts();
    const std::span<const Via> some = vias.subspan(first, std::min<size_t>(kPageVias, vias.size() - first));
    const Bytes packed = packer.pack(some);
    store.write(chunk_key(key, page++), packed.empty() ? std::as_bytes(some) : packed);
  }
  while (store.erase(chunk_key(key, page))) ++page;
}

void ViaReader::fetch(ViaPage& page, uint32_t index, bool of_down_vias) {
  page.read(store_, of_down_vias ? down_vias_key(block_) : up_vias_key(block_), index / kPageVias);
  store_.require(page.has(index), "A shortcut names an arc that does not exist.");
}

}  // namespace roadnet::hierarchy
