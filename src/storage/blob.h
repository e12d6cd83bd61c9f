// A blob is a byte array of any length, stored as consecutive chunks that are all full but for the last.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/cost_width.h"
#include "base/prefetch.h"
#include "storage/chunk_store.h"

namespace roadnet {

// Reads blobs in place, holding one chunk at a time. Every access is checked against what is stored.
class BlobReader {
 public:
  explicit BlobReader(ChunkStore& store) : store_(&store) {}
  BlobReader(ChunkStore& store, BlobKey key) : store_(&store), key_(key) {}

  void open(BlobKey key) {
    if (key == key_) return;
    key_ = key;
    release();
  }
  void release() { chunk_.release(); }

  // Whether view() would leave the pointers that it returned from this chunk valid.
  bool holds(uint64_t offset, uint64_t length) const {
    return offset >= window_start_ && offset - window_start_ + length <= chunk_.bytes().size();
  }

  // Valid until the reader moves. Bytes that straddle chunks are copied together.
  const std::byte* view(uint64_t offset, uint64_t length) {
    if (holds(offset, length)) [[likely]] {
      return chunk_.bytes().data() + (offset - window_start_);
    }
    return move_to(offset, length);
  }

  // At least `length` bytes, which must lie in one chunk, and all that follow them there.
  Bytes rest_of_chunk(uint64_t offset, uint64_t length) {
    assert(length > 0 && offset % kChunkBytes + length <= kChunkBytes);
    view(offset, length);
    return chunk_.bytes().subspan(offset - window_start_);
  }

  template <class T>
  T at(uint64_t offset) {
    return load<T>(view(offset, sizeof(T)));
  }

  // Of a blob that is an array of costs.
  Cost cost_at(CostWidth width, uint64_t index) {
    return width.read(view(index * width.bytes(), width.bytes()));
  }

  template <class T>
  void copy(uint64_t offset, uint64_t count, std::vector<T>& to) {
    // The view fails on a damaged count before any memory is allocated for it.
    const std::byte* from = view(offset, count * sizeof(T));
    to.resize(count);
    if (count > 0) std::memcpy(to.data(), from, count * sizeof(T));
  }

  void prefetch(uint64_t offset) const {
    if (holds(offset, 1)) prefetch_line(chunk_.bytes().data() + (offset - window_start_));
  }

  // For bytes that lie in at most two cache lines.
  void prefetch(uint64_t offset, uint64_t length) const {
    if (!holds(offset, length)) return;
    prefetch_line(chunk_.bytes().data() + (offset - window_start_));
    prefetch_line(chunk_.bytes().data() + (offset - window_start_) + length - 1);
  }

 private:
  const std::byte* move_to(uint64_t offset, uint64_t length);
  const std::byte* join(uint64_t offset, uint64_t length);
  void hold_part(uint64_t part);
  [[noreturn]] void throw_missing(uint64_t part) const;

  ChunkStore* store_;
  BlobKey key_{};
  Chunk chunk_;
  uint64_t window_start_ = 0;
  std::vector<std::byte> joined_;
};

// Announces a read, as far as its second chunk.
inline void prefetch_blob(ChunkStore& store, BlobKey key, uint64_t offset, uint64_t length) {
  const uint64_t part = offset / kChunkBytes;
  const uint64_t end = offset % kChunkBytes + length;
  store.prefetch(chunk_key(key, part), offset % kChunkBytes, length);
  if (end > kChunkBytes) store.prefetch(chunk_key(key, part + 1), 0, end - kChunkBytes);
}

// Replaces the blob; an empty one is removed.
void write_blob(ChunkStore& store, BlobKey key, Bytes bytes);

// Writes a blob of any length as it comes, into a store that was cleared.
class BlobWriter {
 public:
  BlobWriter(ChunkStore& store, BlobKey key) : store_(store), key_(key) {}

  uint64_t size() const { return part_ * kChunkBytes + pending_.size(); }
  void append(Bytes bytes);
  void finish();

 private:
  ChunkStore& store_;
  BlobKey key_;
  std::vector<std::byte> pending_;
  uint64_t part_ = 0;
};

template <class T>
void write_array(ChunkStore& store, BlobKey key, const std::vector<T>& values) {
  write_blob(store, key, std::as_bytes(std::span(values)));
}

// Every structure starts with a header, whose first field is its format version.
inline constexpr BlobKey kHeaderKey{0, 0};

template <class Header>
std::optional<Header> read_header(ChunkStore& store, uint32_t format = Header::kFormat,
                                  BlobKey key = kHeaderKey) {
  const Chunk chunk = store.read(chunk_key(key));
  if (!chunk) return std::nullopt;
  store.require(chunk.bytes().size() >= sizeof(uint32_t), "Its header is cut short.");
  store.require_format(load<uint32_t>(chunk.bytes().data()), format);
  store.require(chunk.bytes().size() == sizeof(Header), "Its header has the wrong length.");
  return load<Header>(chunk.bytes().data());
}

template <class Header>
Header required_header(ChunkStore& store, uint32_t format = Header::kFormat, BlobKey key = kHeaderKey) {
  const auto header = read_header<Header>(store, format, key);
  if (!header) store.damaged("Its header is missing.");
  return *header;
}

// The version in the header; nothing if there is none.
inline std::optional<uint32_t> format_of(ChunkStore& store) {
  const Chunk header = store.read(chunk_key(kHeaderKey));
  if (header.bytes().size() < sizeof(uint32_t)) return std::nullopt;
  return load<uint32_t>(header.bytes().data());
}

template <class Header>
void write_header(ChunkStore& store, const Header& header, BlobKey key = kHeaderKey) {
  static_assert(std::has_unique_object_representations_v<Header>, "padding would be stored");
  store.write(chunk_key(key), bytes_of(header));
}

}  // namespace roadnet
