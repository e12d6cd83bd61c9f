// A label in memory, and its way to and from the stored records.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "index/labels/format.h"

namespace roadnet::labels {

template <class T>
struct ByDirection {
  T forward{};
  T backward{};

  T& operator[](Direction direction) { return direction == Direction::kForward ? forward : backward; }
  const T& operator[](Direction direction) const {
    return direction == Direction::kForward ? forward : backward;
  }
  bool operator==(const ByDirection&) const = default;
};

struct Label {
  ByDirection<std::vector<Cost>> costs;  // from the vertex, and to it
  Numbers stored;

  // The smallest form that keeps every cost exact. It has no address yet.
  Numbers smallest_form() const;
  // In the form of `stored`.
  ByteWriter encoded() const;
};

void read_costs(BlobReader& blob, uint64_t offset, CostWidth width, size_t count, std::vector<Cost>& costs);

// What to append to records of that size, so that `length` bytes that can fit a chunk do not straddle two.
std::vector<std::byte> padding(uint64_t size, size_t length);

class RecordReader {
 public:
  explicit RecordReader(ChunkStore& store)
      : store_(store), directory_(store, kDirectoryKey), records_(store, kRecordsKey) {}

  Address address_of(Vertex vertex) { return directory_.at<Address>(vertex * sizeof(Address)); }
  Record record_at(Address address) { return read_record(store_, records_, address); }
  // Of a vertex that must have one of that length.
  void read_label(Vertex vertex, size_t length, Label& label);
  bool holds(Address address, Bytes bytes);

 private:
  ChunkStore& store_;
  BlobReader directory_;
  BlobReader records_;
};

// Changes the records in copies of their chunks.
class RecordEditor {
 public:
  explicit RecordEditor(ChunkStore& store) : store_(store) {}

  void overwrite(Address address, Bytes bytes);
  // Returns where they will lie.
  Address append(Bytes bytes);

  size_t unsaved_bytes() const { return chunks_.size() * kChunkBytes; }
  // The store must be published before the next change.
  void save();

 private:
  std::vector<std::byte>& chunk(uint64_t part);
  uint64_t stored_size();

  ChunkStore& store_;
  std::map<uint64_t, std::vector<std::byte>> chunks_;
  std::optional<uint64_t> size_;
};

}  // namespace roadnet::labels
