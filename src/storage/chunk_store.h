// The page interface. Each structure of a network lives in a store of its own, as chunks of at most a page.
#pragma once

#include <cstdint>
#include <string>
#include <utility>

#include "base/bytes.h"
#include "base/error.h"
#include "base/prefetch.h"
#include "storage/chunk_copies.h"

namespace roadnet {

// Leaves a page room for its headers and for the line pointers of replaced chunks.
inline constexpr size_t kChunkBytes = 7936;

// Names a blob: one of a structure's kinds of array, and which of that kind.
struct BlobKey {
  uint8_t kind;
  uint32_t number;

  bool operator==(const BlobKey&) const = default;
};

// Kinds from here on are the store's own.
inline constexpr uint8_t kFirstReservedKind = 120;

enum class ChunkKey : uint64_t {};

inline constexpr uint64_t kMaxParts = uint64_t{1} << 24;

inline constexpr uint64_t kMaxBlobBytes = kMaxParts * kChunkBytes;

inline ChunkKey chunk_key(BlobKey blob, uint64_t part = 0) {
  return ChunkKey{uint64_t{blob.kind} << 56 | uint64_t{blob.number} << 24 | part};
}

class ChunkStore;

// A chunk's bytes, which stay in place while this object lives.
class Chunk {
 public:
  Chunk() = default;
  // Of bytes that need no pin.
  explicit Chunk(Bytes bytes) : bytes_(bytes) {}
  Chunk(Bytes bytes, ChunkStore* store, int pin) : bytes_(bytes), store_(store), pin_(pin) {}
  Chunk(Chunk&& other) noexcept { *this = std::move(other); }
  Chunk& operator=(Chunk&& other) noexcept {
    release();
    bytes_ = std::exchange(other.bytes_, {});
    store_ = std::exchange(other.store_, nullptr);
    pin_ = other.pin_;
    return *this;
  }
  ~Chunk() { release(); }

  explicit operator bool() const { return !bytes_.empty() || store_ != nullptr; }
  Bytes bytes() const { return bytes_; }
  void release() noexcept;

 private:
  Bytes bytes_;
  ChunkStore* store_ = nullptr;
  int pin_ = 0;
};

// Reads need not see what was written through the same store object, and a key is written once through it.
class ChunkStore {
 public:
  // `title` names the structure in errors, and `remedy` is their hint.
  ChunkStore(std::string title, std::string remedy) : title_(std::move(title)), remedy_(std::move(remedy)) {}
  ChunkStore(const ChunkStore&) = delete;
  ChunkStore& operator=(const ChunkStore&) = delete;
  virtual ~ChunkStore() = default;

  // An empty Chunk if there is none.
  Chunk read(ChunkKey key) {
    const Bytes copy = copies_.find(key);
    return copy.empty() ? pin(key) : Chunk(copy);
  }
  // Announces a read of the given bytes, so that cache misses can overlap.
  void prefetch(ChunkKey key, size_t offset, size_t length) {
    const Bytes copy = copies_.find(key);
    copy.empty() ? prefetch_page(key, offset, length) : prefetch_within(copy, offset, length);
  }
  // Announces a prefetch, which in a large store must first wait for where the chunk lies.
  virtual void prefetch_address(ChunkKey /*key*/) {}
  ChunkCopies& copies() { return copies_; }
  // While it is on, each chunk is expected to be read about once; see Scanning.
  virtual void set_scanning(bool /*on*/) {}
  virtual void write(ChunkKey key, Bytes bytes) = 0;
  // False if there was no such chunk.
  virtual bool erase(ChunkKey key) = 0;
  virtual void clear() = 0;

  [[noreturn]] void damaged(const std::string& how) const {
    throw Unreadable(sqlstate::kDamaged, title_ + " is damaged", remedy_, how);
  }
  void require(bool sound, const char* how) const {
    if (!sound) [[unlikely]] {
      damaged(how);
    }
  }
  void require_format(uint32_t found, uint32_t supported) const {
    if (found == supported) return;
    throw Unreadable(sqlstate::kNotSupported, concat(title_, " has unknown format version ", found), remedy_,
                     concat("This release of roadnet reads version ", supported, "."));
  }

 private:
  friend class Chunk;
  virtual Chunk pin(ChunkKey key) = 0;
  virtual void unpin(int pin) noexcept = 0;
  virtual void prefetch_page(ChunkKey /*key*/, size_t /*offset*/, size_t /*length*/) {}

  ChunkCopies copies_;
  std::string title_;
  std::string remedy_;
};

// Marks a pass over a whole structure, which must not push everyone else's pages out of memory.
class Scanning {
 public:
  // A structure may have a second store, which may also be the same one.
  explicit Scanning(ChunkStore& store, ChunkStore* second = nullptr) : store_(store), second_(second) {
    set(true);
  }
  Scanning(const Scanning&) = delete;
  Scanning& operator=(const Scanning&) = delete;
  ~Scanning() { set(false); }

 private:
  void set(bool on) {
    store_.set_scanning(on);
    if (second_ != nullptr) second_->set_scanning(on);
  }

  ChunkStore& store_;
  ChunkStore* second_;
};

inline void Chunk::release() noexcept {
  bytes_ = {};
  if (store_ != nullptr) std::exchange(store_, nullptr)->unpin(pin_);
}

}  // namespace roadnet
