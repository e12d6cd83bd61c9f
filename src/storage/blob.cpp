#include "storage/blob.h"

#include "base/monitor.h"

namespace roadnet {

void BlobReader::throw_missing(uint64_t part) const {
  store_->damaged(concat("Part ", part, " of array ", int{key_.kind}, "/", key_.number, " is missing."));
}

[[gnu::always_inline]] inline void BlobReader::hold_part(uint64_t part) {
  if (window_start_ == part * kChunkBytes && chunk_) return;
  release();
  if (part < kMaxParts) chunk_ = store_->read(chunk_key(key_, part));
  if (!chunk_) throw_missing(part);
  window_start_ = part * kChunkBytes;
}

const std::byte* BlobReader::move_to(uint64_t offset, uint64_t length) {
  if (length == 0) return nullptr;
  store_->require(std::max(offset, length) <= kMaxBlobBytes, "An offset points past the end of its array.");
  hold_part(offset / kChunkBytes);
  return holds(offset, length) ? chunk_.bytes().data() + (offset - window_start_) : join(offset, length);
}

const std::byte* BlobReader::join(uint64_t offset, uint64_t length) {
  joined_.clear();
  for (const uint64_t end = offset + length; offset < end;) {
    hold_part(offset / kChunkBytes);
    const uint64_t piece = std::min(end, window_start_ + kChunkBytes) - offset;
    store_->require(holds(offset, piece), "An offset points past the end of its array.");
    const std::byte* from = chunk_.bytes().data() + (offset - window_start_);
    joined_.reserve(std::min<uint64_t>(length, 1 << 20));  // a damaged length must not size it
    joined_.insert(joined_.end(), from, from + piece);
    offset += piece;
  }
  return joined_.data();
}

void BlobWriter::append(Bytes bytes) {
  while (!bytes.empty()) {
    const Bytes piece = bytes.first(std::min(bytes.size(), kChunkBytes - pending_.size()));
    pending_.insert(pending_.end(), piece.begin(), piece.end());
    bytes = bytes.subspan(piece.size());
    if (pending_.size() == kChunkBytes) finish();
  }
}

void BlobWriter::finish() {
  if (pending_.empty()) return;
  if (part_ == kMaxParts) {
    throw Error(sqlstate::kLimitExceeded,
                concat("the index is too large: one of its arrays is over ", size() >> 30, " GB"),
                "Choose options that make it smaller, or split the network.");
  }
  check_interrupts();
  store_.write(chunk_key(key_, part_++), pending_);
  pending_.clear();
}

void write_blob(ChunkStore& store, BlobKey key, Bytes bytes) {
  uint64_t part = 0;
  for (size_t offset = 0; offset < bytes.size(); offset += kChunkBytes) {
    check_interrupts();
    store.write(chunk_key(key, part++), bytes.subspan(offset, std::min(kChunkBytes, bytes.size() - offset)));
  }
  while (store.erase(chunk_key(key, part))) ++part;
}

}  // namespace roadnet
