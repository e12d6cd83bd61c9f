#include "index/network.h"

namespace roadnet {

StoredGraph open_graph(NetworkStores& network) {
  const auto header = required_header<GraphHeader>(network.graph());
  network.graph().require(
      header.vertex_slots <= kMaxVertices && header.edge_count <= kMaxEdges && header.bucket_count > 0,
      "Its header is impossible.");
  return {&network.graph(), header};
}

void stream_graph(WritableNetwork& network) {
  store_graph(network.graph(), edges_of(network), network.workspace());
  network.publish();
}

void Network::throw_unusable(IndexName index) const {
  if (stores_.index(index) == nullptr) {
    throw Error(sqlstate::kWrongState, concat("network \"", name(), "\" has no index \"", index, "\""),
                call_text(concat("build_", index), name()));
  }
  throw Error(sqlstate::kWrongState, concat("index \"", index, "\" of network \"", name(), "\" is stale"),
              refresh_hint(name()), "It could not follow a change to the edges.");
}

}  // namespace roadnet
