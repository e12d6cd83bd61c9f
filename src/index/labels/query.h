#pragma once

#include <optional>

#include "index/hierarchy/walk.h"
#include "index/labels/format.h"

namespace roadnet::labels {

// One end of a query. It rebuilds the first costs of a vertex's whole label from what its tier stores, so
// that ends of any two tiers can be joined alike.
class Decoder {
 public:
  Decoder(const Stored& stored, const hierarchy::Stored& hierarchy, Direction direction);

  void prefetch(Vertex vertex) const;
  void find(Vertex vertex);
  void prefetch_record() const;
  void open();
  void prefetch_numbers() const;

  Address address() const { return address_; }
  const Record& record() const { return record_; }
  // Valid until the next call of any other function.
  const std::byte* levels() {
    return records_.view(address_ + sizeof(Record), record_.levels * sizeof(Level));
  }
  const std::byte* numbers(const Numbers& stored, size_t count) {
    return records_.view(stored.start(direction_), count * stored.width().bytes());
  }
  Record record_at(Address address) { return read_record(*stored_.store, records_, address); }

  // The label's first `length` costs, which lie above any pocket; infinite below the vertex itself.
  std::span<const Cost> decode(size_t length);

  SearchCounters counters() const;

 private:
  void relax(std::span<Cost> label, const Numbers& stored, Cost weight);
  void pass_gate(Address address, const Record& gate, std::span<const Cost> to_borders,
                 std::span<Cost> label);
  hierarchy::Walk& search_pocket();

  const Stored& stored_;
  const hierarchy::Stored& hierarchy_;
  Direction direction_;
  BlobReader records_;
  std::optional<hierarchy::Walk> walk_;
  Vertex vertex_ = kNoVertex;
  Address address_ = 0;
  Record record_;
  uint64_t numbers_read_ = 0;
  std::vector<Cost> label_;
  std::vector<Cost> in_region_;
  std::vector<Numbers> borders_;
};

class Query {
 public:
  Query(const Stored& stored, const hierarchy::Stored& hierarchy)
      : forward_(stored, hierarchy, Direction::kForward),
        backward_(stored, hierarchy, Direction::kBackward) {}

  // Nothing if both lie in one pocket, where the hierarchy's own search is the search of that pocket.
  std::optional<Cost> distance(Vertex source, Vertex target);
  SearchCounters counters() const;

 private:
  size_t common_depth();

  Decoder forward_;
  Decoder backward_;
  uint64_t hubs_joined_ = 0;
};

}  // namespace roadnet::labels
