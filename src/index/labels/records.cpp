#include "index/labels/records.h"

#include "base/monitor.h"

namespace roadnet::labels {

Numbers Label::smallest_form() const {
  const bool symmetric = costs.forward == costs.backward;
  const bool narrow = CostWidth::exact_for(costs.forward).is_narrow() &&
                      (symmetric || CostWidth::exact_for(costs.backward).is_narrow());
  return {.length = costs.forward.size(), .narrow = narrow ? 1U : 0U, .symmetric = symmetric ? 1U : 0U};
}

ByteWriter Label::encoded() const {
  assert(stored.length == costs.forward.size() && stored.length == costs.backward.size());
  assert(stored.symmetric == 0 || costs.forward == costs.backward);
  ByteWriter out;
  stored.width().put(out, costs.forward);
  if (stored.symmetric == 0) stored.width().put(out, costs.backward);
  return out;
}

void read_costs(BlobReader& blob, uint64_t offset, CostWidth width, size_t count, std::vector<Cost>& costs) {
  const std::byte* stored = blob.view(offset, count * width.bytes());
  costs.resize(count);
  width.with_number_type([&]<class Number>(Number) {
    for (size_t i = 0; i < count; ++i) costs[i] = load<Number>(stored, i);
  });
}

std::vector<std::byte> padding(uint64_t size, size_t length) {
  const size_t room = kChunkBytes - size % kChunkBytes;
  return std::vector<std::byte>(length <= kChunkBytes && length > room ? room : 0);
}

void RecordReader::read_label(Vertex vertex, size_t length, Label& label) {
  const Record record = record_at(address_of(vertex));
  store_.require(record.is_gate == 0 && record.numbers.length == length, "A label has the wrong length.");
  label.stored = record.numbers;
  for (const Direction direction : {Direction::kForward, Direction::kBackward})
    read_costs(records_, label.stored.start(direction), label.stored.width(), length, label.costs[direction]);
}

bool RecordReader::holds(Address address, Bytes bytes) {
  return std::memcmp(records_.view(address, bytes.size()), bytes.data(), bytes.size()) == 0;
}

std::vector<std::byte>& RecordEditor::chunk(uint64_t part) {
  store_.require(part < kMaxParts, "A record's address is impossible.");
  const auto [entry, is_new] = chunks_.try_emplace(part);
  if (is_new) {
    const Chunk stored = store_.read(chunk_key(kRecordsKey, part));
    entry->second.assign(stored.bytes().begin(), stored.bytes().end());
  }
  return entry->second;
}

void RecordEditor::overwrite(Address address, Bytes bytes) {
  while (!bytes.empty()) {
    std::vector<std::byte>& copy = chunk(address / kChunkBytes);
    const size_t start = address % kChunkBytes;
    const Bytes piece = bytes.first(std::min(bytes.size(), kChunkBytes - start));
    store_.require(start + piece.size() <= copy.size(), "An offset points past the end of its array.");
    std::memcpy(&copy[start], piece.data(), piece.size());
    address += piece.size();
    bytes = bytes.subspan(piece.size());
  }
}

// No header holds it, so the last chunk is found by bisection.
uint64_t RecordEditor::stored_size() {
  uint64_t last = 0;
  for (uint64_t step = kMaxParts / 2; step > 0; step /= 2) {
    if (store_.read(chunk_key(kRecordsKey, last + step))) last += step;
  }
  return last * kChunkBytes + chunk(last).size();
}

Address RecordEditor::append(Bytes bytes) {
  uint64_t size = size_ ? *size_ : stored_size();
  const Address address = size + padding(size, bytes.size()).size();
  for (const uint64_t end = address + bytes.size(); size < end;) {
    std::vector<std::byte>& copy = chunk(size / kChunkBytes);
    store_.require(copy.size() == size % kChunkBytes, "Its records have a gap.");
    const size_t more = std::min<uint64_t>(end - size, kChunkBytes - copy.size());
    copy.resize(copy.size() + more);
    size += more;
  }
  size_ = size;
  overwrite(address, bytes);
  return address;
}

void RecordEditor::save() {
  for (const auto& [part, bytes] : chunks_) {
    check_interrupts();
    store_.write(chunk_key(kRecordsKey, part), bytes);
  }
  chunks_.clear();
}

}  // namespace roadnet::labels
