#include "index/index_type.h"

namespace roadnet {

bool IndexType::is_fresh(NetworkStores& network) const {
  try {
    if (!is_built(network)) return false;
    const IndexStatus found = status(*network.index(name()));
    return found.graph_stamp == open_graph(network).stamp && !found.patched;
  } catch (const Unreadable&) {
    return false;
  }
}

}  // namespace roadnet
