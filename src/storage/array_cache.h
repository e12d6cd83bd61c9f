#pragma once

#include "storage/blob.h"

namespace roadnet {

// Random access to a stored array for the length of one call. It copies the chunks that are used, and holds
// no pin.
template <class T>
class ArrayCache {
 public:
  ArrayCache(ChunkStore& store, BlobKey key) : store_(store), key_(key) {}

  T operator[](uint32_t index) {
    const size_t part = index / kPerChunk;
    if (part >= chunks_.size() || index % kPerChunk >= chunks_[part].size()) [[unlikely]] {
      fetch(index);
    }
    return chunks_[part][index % kPerChunk];
  }

 private:
  static constexpr size_t kPerChunk = kChunkBytes / sizeof(T);
  static_assert(kChunkBytes % sizeof(T) == 0);

  void fetch(uint32_t index) {
    const size_t part = index / kPerChunk;
    const Chunk chunk = store_.read(chunk_key(key_, part % kMaxParts));
    const size_t count = chunk.bytes().size() / sizeof(T);
    store_.require(index % kPerChunk < count, "An offset points past the end of its array.");
    chunks_.resize(std::max(chunks_.size(), part + 1));
    chunks_[part].resize(count);
    std::memcpy(chunks_[part].data(), chunk.bytes().data(), count * sizeof(T));
  }

  ChunkStore& store_;
  BlobKey key_;
  std::vector<std::vector<T>> chunks_;
};

}  // namespace roadnet
