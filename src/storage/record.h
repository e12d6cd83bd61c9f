// A record is a blob that is read whole: its length, then values and counted arrays. The messages between
// servers have the same form.
#pragma once

#include <algorithm>
#include <bit>

#include "base/types.h"
#include "storage/blob.h"

namespace roadnet {

class RecordBuilder : public ByteWriter {
 public:
  template <class T>
  void put_counted(const std::vector<T>& values) {
    put<uint64_t>(values.size());
    put_all(values);
  }
  void put_costs(const std::vector<Cost>& costs) {
    const CostWidth width = CostWidth::exact_for(costs);
    put<uint64_t>(width.is_narrow() ? 1 : 0);
    put<uint64_t>(costs.size());
    width.put(*this, costs);
  }
};

inline void write_record(ChunkStore& store, BlobKey key, Bytes record) {
  ByteWriter out;
  out.put<uint64_t>(record.size());
  out.append(record);
  write_blob(store, key, out.bytes());
}

// Valid until the reader moves.
inline Bytes view_record(BlobReader& blob) {
  const auto length = blob.at<uint64_t>(0) % kMaxBlobBytes;
  return {blob.view(sizeof(uint64_t), length), length};
}

class RecordParser {
 public:
  // `blamed` raises the error if the bytes are malformed.
  RecordParser(Bytes bytes, const ChunkStore& blamed) : rest_(bytes), blamed_(blamed) {}

  void require(bool sound, const char* how) const { blamed_.require(sound, how); }
  bool at_end() const { return rest_.empty(); }

  template <class T>
  T take() {
    return load<T>(advance(1, sizeof(T)));
  }
  template <class T>
  void take_counted(std::vector<T>& values) {
    const auto count = take<uint64_t>();
    const std::byte* from = advance(count, sizeof(T));
    values.resize(count);
    if (count > 0) std::memcpy(values.data(), from, count * sizeof(T));
  }
  void take_costs(std::vector<Cost>& costs) {
    const CostWidth width(take<uint64_t>() != 0);
    const auto count = take<uint64_t>();
    const std::byte* from = advance(count, width.bytes());
    costs.resize(count);
    width.with_number_type([&]<class Number>(Number) {
      for (size_t i = 0; i < count; ++i) costs[i] = load<Number>(from, i);
    });
    // Refuses negative costs and NaNs by their bits, which vectorises: the sum carries into the sign only for
    // a NaN.
    uint64_t signs = 0;
    for (const Cost cost : costs)
      signs |= std::bit_cast<uint64_t>(cost) | (std::bit_cast<uint64_t>(cost) + (uint64_t{1} << 52) - 1);
    require(signs >> 63 == 0, "A cost is impossible.");
  }

 private:
  const std::byte* advance(uint64_t count, size_t size) {
    require(count <= rest_.size() / size, "A record is cut short.");
    return std::exchange(rest_, rest_.subspan(count * size)).data();
  }

  Bytes rest_;
  const ChunkStore& blamed_;
};

}  // namespace roadnet
