// Brings the servers' cells up to a placement. Until the transaction commits they only gain cells, so the
// earlier placement works whatever fails.
#pragma once

#include "index/hiti/placement.h"
#include "index/hiti/servers.h"

namespace roadnet::hiti {

struct Shipment {
  uint64_t cells_held = 0;  // counting each copy
  uint64_t cells_sent = 0;
  std::vector<std::optional<Error>> failures;  // by server
};

// With `insist`, the first failure is thrown.
Shipment ship(const Stored& stored, const Placement& placement, WritableServers& servers, bool insist);

// On the other server: the answers to kFindMissing and kStore, and the serials of a kRetain in order.
Message find_missing(ChunkStore& cells, Bytes request);
void store_cells(ChunkStore& cells, Bytes request);
std::vector<uint32_t> retained_serials(const ChunkStore& cells, Bytes request);

}  // namespace roadnet::hiti
