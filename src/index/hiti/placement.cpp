#include "index/hiti/placement.h"

#include "graph/grouped.h"
#include "storage/record.h"

namespace roadnet::hiti {
namespace {

constexpr double kMostImbalance = 1.15;

}  // namespace

Placement Placement::read(const Stored& stored) {
  BlobReader blob(*stored.store, kPlacementKey);
  RecordParser record(view_record(blob), *stored.store);
  Placement placement;
  placement.token = record.take<uint64_t>();
  placement.replicas = record.take<uint32_t>();
  record.take_counted(placement.shards);
  record.take_counted(placement.holders);
  for (std::vector<char> name; !record.at_end(); placement.servers.emplace_back(name.begin(), name.end()))
    record.take_counted(name);
  record.require(placement.replicas > 0 && placement.replicas <= placement.servers.size() &&
                     !placement.shards.empty() &&
                     placement.holders.size() == placement.shards.size() * placement.replicas &&
                     std::ranges::max(placement.holders) < placement.servers.size() &&
                     std::ranges::max(placement.shards) + uint64_t{1} < stored.header.cell_count,
                 "Its placement is impossible.");
  placement.shares_upper_cells = static_cast<bool>(stored.store->read(chunk_key(kUpperCellsSharedKey)));
  return placement;
}

void Placement::write(ChunkStore& store) const {
  RecordBuilder record;
  record.put(token);
  record.put(replicas);
  record.put_counted(shards);
  record.put_counted(holders);
  for (const std::string& name : servers) record.put_counted(std::vector(name.begin(), name.end()));
  write_record(store, kPlacementKey, record.bytes());
  write_blob(store, kUpperCellsSharedKey, shares_upper_cells ? bytes_of(shares_upper_cells) : Bytes());
}

void Placement::erase(ChunkStore& store) {
  for (const BlobKey key : {kPlacementKey, kUpperCellsSharedKey}) write_blob(store, key, {});
}

// The largest goes first, to the emptiest servers. While that ends unevenly, the largest is split.
void Placement::balance(std::span<const Entry> directory) {
  std::vector<uint64_t> sizes(directory.size());
  for (size_t cell = 0; cell + 1 < directory.size(); ++cell)
    sizes[directory[cell].parent] += sizes[cell] += directory[cell].bytes;
  const auto children = Grouped<uint32_t>::of(directory.size(), [&](auto&& add) {
    for (uint32_t cell = 0; cell + 1 < directory.size(); ++cell) add(directory[cell].parent, cell);
  });
  shards = {static_cast<uint32_t>(directory.size() - 1)};
  for (bool even = false; !even && !children[shards.front()].empty();) {
    const std::span<const uint32_t> parts = children[shards.front()];
    shards.erase(shards.begin());
    shards.insert(shards.end(), parts.begin(), parts.end());
    std::ranges::stable_sort(shards, std::greater(), [&](uint32_t cell) { return sizes[cell]; });

    std::vector<std::pair<uint64_t, uint32_t>> loads(servers.size());
    for (uint32_t server = 0; server < loads.size(); ++server) loads[server].second = server;
    holders.clear();
    double total = 0;
    for (const uint32_t shard : shards) {
      check_interrupts();
      std::ranges::partial_sort(loads, loads.begin() + replicas);
      for (auto& [load, server] : std::span(loads).first(replicas)) {
        load += sizes[shard];
        total += static_cast<double>(sizes[shard]);
        holders.push_back(server);
      }
    }
    even = static_cast<double>(std::ranges::max(loads).first * loads.size()) <= kMostImbalance * total;
  }
}

std::vector<uint32_t> Placement::shards_of(std::span<const Entry> directory) const {
  std::vector<uint32_t> numbers(directory.size(), kNoCell);
  for (uint32_t shard = 0; shard < shards.size(); ++shard) numbers[shards[shard]] = shard;
  for (size_t cell = directory.size() - 1; cell-- > 0;) {
    if (numbers[cell] == kNoCell) numbers[cell] = numbers[directory[cell].parent];
  }
  return numbers;
}

}  // namespace roadnet::hiti
