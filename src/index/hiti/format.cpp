#include "index/hiti/format.h"

#include "base/monitor.h"

namespace roadnet::hiti {

CellChain chain_of(const Stored& stored, Vertex vertex) {
  const auto home = BlobReader(*stored.store, kHomesKey).at<Home>(uint64_t{vertex} * sizeof(Home));
  BlobReader directory(*stored.store, kDirectoryKey);
  CellChain chain;
  chain.reserve(kMostLevels + 1);
  for (uint32_t cell = home.leaf, child = home.local; cell != kNoCell;) {
    const auto entry = directory.at<Entry>(uint64_t{cell} * sizeof(Entry));
    stored.store->require(entry.ref.level == chain.size() + 1 && chain.size() <= kMostLevels,
                          "Its cells do not nest.");
    chain.push_back({entry.ref, child});
    cell = entry.parent;
    child = entry.child_number;
  }
  stored.store->require(chain.size() == stored.header.levels + size_t{1}, "Its cells do not nest.");
  return chain;
}

std::vector<Entry> read_directory(const Stored& stored) {
  std::vector<Entry> entries;
  BlobReader(*stored.store, kDirectoryKey).copy(0, stored.header.cell_count, entries);
  bool sound = entries.size() > 1 && entries.front().ref.level == 1 && entries.back().parent == kNoCell &&
               stored.header.levels <= kMostLevels && entries.back().ref.level == stored.header.levels + 1;
  std::vector<bool> has_child(entries.size());
  for (size_t cell = 0; sound && cell < entries.size(); ++cell) {
    check_interrupts_at(cell);
    const Entry& entry = entries[cell];
    sound = entry.ref.level == 1 || has_child[cell];
    if (cell + 1 == entries.size()) break;
    sound &= entry.parent < entries.size() && entries[entry.parent].ref.level == entry.ref.level + 1 &&
             entry.ref.level <= entries[cell + 1].ref.level;
    if (sound) has_child[entry.parent] = true;
  }
  stored.store->require(sound, "Its cells do not nest.");
  return entries;
}

uint64_t content_hash(Bytes bytes, uint64_t seed) {
  uint64_t hash = scramble(seed) + bytes.size();
  for (; bytes.size() >= sizeof hash; bytes = bytes.subspan(sizeof hash))
    hash = scramble(hash) + load<uint64_t>(bytes.data());
  for (const std::byte rest : bytes) hash = scramble(hash) + static_cast<uint64_t>(rest);
  return scramble(hash);
}

}  // namespace roadnet::hiti
