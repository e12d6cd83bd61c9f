#include "network/indexes.h"

#include "hierarchy/inspect.h"
#include "hierarchy/maintain.h"
#include "hod/inspect.h"
#include "network/building.h"
#include "network/fragmenting.h"
#include "network/hiti_index.h"
#include "network/labelling.h"
#include "network/network.h"

namespace roadnet {
namespace {

hierarchy::Stored open_hierarchy(ChunkStore& store) {
  return {&store, required_header<hierarchy::Header>(store)};
}

class HierarchyType : public IndexType {
  IndexStatus status(ChunkStore& store) const override {
    if (const std::optional<hod::Header> highways = hod_header(&store)) {
      return {highways->graph_stamp, false, nullptr,
              concat(R"({"ordering": "hod", "rounds": )", highways->rounds, R"(, "core_vertices": )",
                     highways->core_size, "}")};
    }
    const hierarchy::Header header = open_hierarchy(store).header;
    return {header.graph_stamp, header.added_links > 0,
            hierarchy::is_worn(header) ? "has taken in many new edges" : nullptr,
            R"({"ordering": "separator"})"};
  }

  bool follow(ChunkStore& store, GraphEditor& graph, const GraphChanges& changes,
              Urgency urgency) const override {
    if (hod_header(&store)) return false;  // which shortcuts exist depends on the costs
    const uint32_t max_new_links = urgency == Urgency::kWrite ? hierarchy::kMaxNewLinks : 0;
    return hierarchy::follow(open_hierarchy(store), graph, changes, max_new_links);
  }

  void rebuild(WritableNetwork& network) const override { rebuild_graph(network); }

  void verify(NetworkStores& stores) const override {
    Network network(stores);
    if (network.hod() != nullptr) return hod::verify(*network.hod(), network.graph());
    GraphEditor graph(network.graph());
    hierarchy::verify(*network.hierarchy(true), graph);
  }
};

}  // namespace

const IndexType& index_type(IndexKind kind) {
  static const HierarchyType hierarchy;
  static const std::array<const IndexType*, kIndexKinds.size()> types{&hierarchy, &labels_type(),
                                                                      &fragments_type(), &hiti_type()};
  return *types.at(static_cast<size_t>(kind));
}

StoredGraph open_graph(NetworkStores& network) {
  const auto header = required_header<GraphHeader>(network.graph());
  network.graph().require(
      header.vertex_slots <= kMaxVertices && header.edge_count <= kMaxEdges && header.bucket_count > 0,
      "Its header is impossible.");
  return {&network.graph(), header};
}

std::optional<hod::Header> hod_header(ChunkStore* hierarchy) {
  if (hierarchy == nullptr) return std::nullopt;
  const Chunk header = hierarchy->read(chunk_key(kHeaderKey));
  if (header.bytes().size() < sizeof(uint32_t) ||
      load<uint32_t>(header.bytes().data()) != hod::Header::kFormat)
    return std::nullopt;
  return required_header<hod::Header>(*hierarchy);
}

void throw_not_built(const std::string& network, IndexKind kind) {
  throw Error(sqlstate::kWrongState,
              concat("network \"", network, "\" has no index \"", word_for(kind), "\""),
              call_text(concat("build_", word_for(kind)), network));
}

void throw_stale(const std::string& network, IndexKind kind) {
  throw Error(sqlstate::kWrongState,
              concat("index \"", word_for(kind), "\" of network \"", network, "\" is stale"),
              refresh_hint(network), "It could not follow a change to the edges.");
}

}  // namespace roadnet
