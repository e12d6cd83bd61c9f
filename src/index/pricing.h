// Reads a network's rows as weights, and chooses how they are weighed.
#pragma once

#include "index/environment.h"

namespace roadnet {

struct PricedEdges {
  std::vector<Edge> edges;  // in any order
  Pricing pricing;
};

// The whole table; nothing if it has more than `most` rows. The `current` weighing stays if it still suits.
std::optional<PricedEdges> read_priced(WritableNetwork& network, Weighing current,
                                       uint64_t most = UINT64_MAX);
// The same choice, without keeping the rows.
Pricing choose_pricing(WritableNetwork& network);

// Nothing if one of them calls for another weighing.
std::optional<std::vector<Edge>> read_priced(WritableNetwork& network, std::span<const EdgeId> ids,
                                             const StoredGraph& roads);

}  // namespace roadnet
