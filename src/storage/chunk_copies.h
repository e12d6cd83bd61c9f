// Private copies of the chunks that a long statement reads again and again. To pin, lock and check a page
// takes longer than a search spends in it, while a copy is found in a few instructions.
//
// Copies are right only for the snapshot that read them. None is ever evicted, so their bytes stay in place.
// The hottest chunks earn theirs first, and once the space is full the others are simply pinned as before.
#pragma once

#include <cstdint>
#include <forward_list>
#include <memory>
#include <vector>

#include "base/bytes.h"
#include "base/large_vector.h"
#include "base/types.h"

namespace roadnet {

enum class ChunkKey : uint64_t;

// The memory for the copies of one network's stores.
class CopySpace {
 public:
  // How often a chunk has been pinned. It is kept by the store, and may be left over from another space.
  struct Tally {
    uint8_t space = 0;
    uint8_t reads = 0;
  };

  // Frees all copies, which their stores must forget.
  void reset(size_t limit);

  // Counts a pin. True if the chunk has now earned a copy.
  bool count(Tally& tally);
  bool is_long_in_use() const;
  size_t limit() const { return limit_; }
  // Empty if there is no room.
  Bytes copy(Bytes bytes);

 private:
  size_t limit_ = 0;
  size_t left_ = 0;
  uint64_t pins_ = 0;
  uint8_t number_ = 0;
  std::forward_list<LargeArray<std::byte>> blocks_;
  std::span<std::byte> free_;
};

// One store's copies, by key.
class ChunkCopies {
 public:
  ChunkCopies() = default;
  ChunkCopies(const ChunkCopies&) = delete;
  ChunkCopies& operator=(const ChunkCopies&) = delete;

  // Empty if there is none.
  Bytes find(ChunkKey key) const { return slot_for(key).bytes; }
  // Counts a pin, and copies the chunk if that was the one that makes it worth while.
  void offer(ChunkKey key, Bytes bytes, CopySpace::Tally& tally) {
    if (space_ != nullptr && space_->count(tally)) add(key, space_->copy(bytes));
  }
  // Forgets all, and makes any new copies there.
  void restart_in(CopySpace& space);

  // What the store's index works out from its chunks and keeps as long as the copies; null in a short
  // statement. A store has one type of memo, which is made from the bytes that it may take.
  template <class Memo, class... More>
  Memo* memo(More... more) {
    if (!memo_ && space_ != nullptr && space_->is_long_in_use())
      memo_ = std::make_shared<Memo>(space_->limit(), more...);
    return static_cast<Memo*>(memo_.get());
  }

 private:
  struct Slot {
    ChunkKey key;
    Bytes bytes;
  };
  static constexpr Slot kNoSlots{};

  void add(ChunkKey key, Bytes copy);
  const Slot& slot_for(ChunkKey key) const {
    size_t at = hash_below(static_cast<uint64_t>(key), mask_ + 1);
    while (slots_[at].key != key && !slots_[at].bytes.empty()) at = (at + 1) & mask_;
    return slots_[at];
  }

  const Slot* slots_ = &kNoSlots;
  uint32_t mask_ = 0;
  size_t count_ = 0;
  std::vector<Slot> table_;
  CopySpace* space_ = nullptr;
  std::shared_ptr<void> memo_;
};

}  // namespace roadnet
