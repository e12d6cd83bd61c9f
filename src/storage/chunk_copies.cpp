#include "storage/chunk_copies.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace roadnet {
namespace {

constexpr size_t kLine = 64;
constexpr size_t kBlockBytes = LargeAllocator<std::byte>::kHugePage;

// Such a statement is over in a few milliseconds, and could not pay for clearing the memory.
constexpr uint64_t kPinsOfAShortStatement = 4000;
constexpr uint8_t kPinsWorthACopy = 10;

uint8_t last_space = 0;

}  // namespace

void CopySpace::reset(size_t limit) {
  blocks_.clear();
  free_ = {};
  limit_ = left_ = limit;
  pins_ = 0;
  number_ = ++last_space;
}

bool CopySpace::is_long_in_use() const { return limit_ > 0 && pins_ > kPinsOfAShortStatement; }

bool CopySpace::count(Tally& tally) {
  ++pins_;
  if (left_ == 0 || !is_long_in_use()) return false;
  if (tally.space != number_) tally = {number_, 0};
  return ++tally.reads == kPinsWorthACopy;
}

Bytes CopySpace::copy(Bytes bytes) {
  const size_t size = (bytes.size() + kLine - 1) / kLine * kLine;
  if (size > free_.size()) {
    left_ -= std::exchange(free_, {}).size();
    const size_t block = std::min(left_, kBlockBytes);
    if (size > block) {
      left_ = 0;
      return {};
    }
    free_ = {blocks_.emplace_front(block).data(), block};
  }
  const Bytes copied(free_.data(), bytes.size());
  std::ranges::copy(bytes, free_.begin());
  free_ = free_.subspan(size);
  left_ -= size;
  return copied;
}

void ChunkCopies::add(ChunkKey key, Bytes copy) {
  if (copy.empty()) return;
  const auto place = [&](const Slot& slot) { table_[&slot_for(slot.key) - slots_] = slot; };
  if (2 * (count_ + 1) > table_.size()) {
    const std::vector<Slot> old =
        std::exchange(table_, std::vector<Slot>(std::max<size_t>(256, 2 * table_.size())));
    slots_ = table_.data();
    mask_ = static_cast<uint32_t>(table_.size() - 1);
    for (const Slot& slot : old) {
      if (!slot.bytes.empty()) place(slot);
    }
  }
  assert(find(key).empty());
  place({key, copy});
  ++count_;
}

void ChunkCopies::restart_in(CopySpace& space) {
  space_ = &space;
  memo_.reset();
  slots_ = &kNoSlots;
  mask_ = 0;
  count_ = 0;
  table_ = std::vector<Slot>();
}

}  // namespace roadnet
