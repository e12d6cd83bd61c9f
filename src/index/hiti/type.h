#pragma once

#include "index/hiti/format.h"
#include "index/index_type.h"

namespace roadnet {

template <>
struct Words<hiti::Partition> {
  static constexpr std::array kAll{"separator", "grid"};
};

// Cuts the cells anew. If the network is distributed, they go to the same servers.
void build_hiti(WritableNetwork& stores, hiti::Options options);

const IndexType& hiti_type();

}  // namespace roadnet
