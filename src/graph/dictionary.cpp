#include "graph/dictionary.h"

#include <numeric>

#include "base/monitor.h"
#include "graph/grouped.h"

namespace roadnet {
namespace {

// Small buckets fill the gaps that the groups leave in their pages.
constexpr uint32_t kEntriesPerBucket = 60;
constexpr uint32_t kMostEntriesPerBucket = 400;
constexpr Vertex kEmptySlot = (Vertex{1} << 31) - 1;
constexpr uint64_t kSlotsOffset = sizeof(uint32_t);

uint32_t bucket_of(VertexId id, uint32_t bucket_count) {
  return scale_down(static_cast<uint32_t>(scramble(id) >> 32), bucket_count);
}
uint32_t first_slot(VertexId id, uint32_t capacity) {
  return scale_down(static_cast<uint32_t>(scramble(id)), capacity);
}
uint32_t capacity_for(size_t entries) { return static_cast<uint32_t>(entries + entries / 5 + 1); }

// A later entry replaces an earlier one with its id.
void write_bucket(ChunkStore& store, uint32_t bucket, std::span<const DictionaryEntry> entries) {
  const uint32_t capacity = capacity_for(entries.size());
  std::vector<DictionaryEntry> slots(capacity, {0, kEmptySlot, 0});
  for (const DictionaryEntry& entry : entries) {
    uint32_t slot = first_slot(entry.id, capacity);
    while (slots[slot].vertex != kEmptySlot && slots[slot].id != entry.id) slot = (slot + 1) % capacity;
    slots[slot] = entry;
    check_interrupts_at(slot);
  }
  ByteWriter out;
  out.put(capacity);
  out.put_all(slots);
  write_blob(store, bucket_key(bucket), out.bytes());
}

}  // namespace

std::optional<DictionaryEntry> look_up(ChunkStore& store, const GraphHeader& header, VertexId id) {
  BlobReader bucket(store, bucket_key(bucket_of(id, header.bucket_count)));
  const auto capacity = bucket.at<uint32_t>(0);
  uint32_t slot = first_slot(id, capacity);
  for (uint32_t probes = 0; probes < capacity; ++probes) {
    const auto entry = bucket.at<DictionaryEntry>(kSlotsOffset + slot * sizeof(DictionaryEntry));
    if (entry.vertex == kEmptySlot) break;
    if (entry.id == id) {
      store.require(entry.vertex < header.vertex_slots, "An id leads to a vertex that does not exist.");
      return entry;
    }
    if (++slot == capacity) slot = 0;
  }
  return std::nullopt;
}

void prefetch_look_up(ChunkStore& store, const GraphHeader& header, VertexId id) {
  const uint64_t likely_slot = first_slot(id, capacity_for(kEntriesPerBucket));
  prefetch_blob(store, bucket_key(bucket_of(id, header.bucket_count)), likely_slot * sizeof(DictionaryEntry),
                128);
}

void write_dictionary(ChunkStore& store, GraphHeader& header, uint32_t count,
                      const std::function<DictionaryEntry(uint32_t)>& entry) {
  header.bucket_count = count / kEntriesPerBucket + 1;
  const auto buckets = Grouped<uint32_t>::of(header.bucket_count, [&](auto&& add) {
    for (uint32_t i = 0; i < count; ++i) add(bucket_of(entry(i).id, header.bucket_count), i);
  });
  std::vector<DictionaryEntry> own;
  for (uint32_t bucket = 0; bucket < header.bucket_count; ++bucket) {
    own.clear();
    for (const uint32_t i : buckets[bucket]) own.push_back(entry(i));
    write_bucket(store, bucket, own);
  }
}

void update_dictionary(ChunkStore& store, const GraphHeader& header, std::vector<DictionaryEntry> entries) {
  const auto bucket_for = [&](const DictionaryEntry& entry) {
    return bucket_of(entry.id, header.bucket_count);
  };
  interruptible_sort(entries, [&](const auto& a, const auto& b) { return bucket_for(a) < bucket_for(b); });
  std::vector<DictionaryEntry> merged;
  for (auto next = entries.begin(); next != entries.end();) {
    const uint32_t bucket = bucket_for(*next);
    {
      BlobReader stored(store, bucket_key(bucket));
      stored.copy(kSlotsOffset, stored.at<uint32_t>(0), merged);
    }
    std::erase_if(merged, [](const DictionaryEntry& entry) { return entry.vertex == kEmptySlot; });
    for (; next != entries.end() && bucket_for(*next) == bucket; ++next) merged.push_back(*next);
    write_bucket(store, bucket, merged);
  }
}

bool dictionary_is_crowded(const GraphHeader& header) {
  return header.vertex_slots >= uint64_t{header.bucket_count} * kMostEntriesPerBucket;
}

}  // namespace roadnet
