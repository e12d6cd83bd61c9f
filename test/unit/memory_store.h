#pragma once

#include <algorithm>
#include <map>

#include "storage/chunk_store.h"

namespace roadnet::test {

// As strict as the real store: writes are unseen until published, and a key is written once before that.
class MemoryStore : public ChunkStore {
 public:
  using Contents = std::map<ChunkKey, std::vector<std::byte>>;

  MemoryStore() : ChunkStore("a store", "Rebuild it.") {}

  Chunk pin(ChunkKey key) override {
    const auto found = contents.find(key);
    if (found == contents.end()) return {};
    ++reads;
    most_pins = std::max(most_pins, ++pins);
    copies().offer(key, found->second, tallies_[key]);
    // A copy for each pin lets AddressSanitizer see a use after the pin is gone.
    return {pinned_[++last_pin_] = found->second, this, last_pin_};
  }
  void write(ChunkKey key, Bytes bytes) override {
    if (bytes.size() > kChunkBytes ||
        !pending_.emplace(key, std::vector(bytes.begin(), bytes.end())).second) {
      throw std::logic_error("a chunk is too large, or written twice");
    }
    const auto old = contents.find(key);
    changed_chunks += old == contents.end() || old->second != pending_[key] ? 1 : 0;
  }
  bool erase(ChunkKey key) override {
    erased_.push_back(key);
    return !cleared_ && contents.contains(key);
  }
  void clear() override { cleared_ = true; }

  void publish() {
    if (std::exchange(cleared_, false)) contents.clear();
    for (const ChunkKey key : std::exchange(erased_, {})) contents.erase(key);
    for (auto& [key, bytes] : std::exchange(pending_, {})) contents[key] = std::move(bytes);
  }

  Contents contents;
  size_t reads = 0;
  size_t changed_chunks = 0;
  int pins = 0;
  int most_pins = 0;

 private:
  void unpin(int pin) noexcept override {
    --pins;
    pinned_.erase(pin);
  }

  std::map<ChunkKey, CopySpace::Tally> tallies_;
  Contents pending_;
  std::vector<ChunkKey> erased_;
  bool cleared_ = false;
  std::map<int, std::vector<std::byte>> pinned_;
  int last_pin_ = 0;
};

}  // namespace roadnet::test
