// Which servers hold which cells. A shard is a cell with all that lies below it; the few cells above, the
// upper cells, go to every server.
#pragma once

#include <string>

#include "index/hiti/format.h"

namespace roadnet::hiti {

struct Placement {
  uint64_t token = 0;  // tells this database's cells from others on the same servers
  std::vector<std::string> servers;
  uint32_t replicas = 1;
  std::vector<uint32_t> shards;    // their numbers in the directory
  std::vector<uint32_t> holders;   // `replicas` servers for each
  bool shares_upper_cells = true;  // release 0.1.0 left them with the coordinator

  static Placement read(const Stored& stored);
  void write(ChunkStore& store) const;
  static void erase(ChunkStore& store);

  // Chooses the shards and their holders: as few as leave the servers with about equal bytes.
  void balance(std::span<const Entry> directory);
  std::span<const uint32_t> holders_of(size_t shard) const {
    return std::span(holders).subspan(shard * replicas, replicas);
  }
  // For each cell; kNoCell above the shards.
  std::vector<uint32_t> shards_of(std::span<const Entry> directory) const;
};

}  // namespace roadnet::hiti
