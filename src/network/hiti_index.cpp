#include "network/hiti_index.h"

#include <cmath>

#include "hiti/build.h"
#include "network/building.h"
#include "network/distribution.h"
#include "network/network.h"

namespace roadnet {
namespace {

hiti::Header header_of(ChunkStore& store) {
  const auto header = required_header<hiti::Header>(store);
  store.require(
      header.options.partition <= hiti::Partition::kGrid && header.options.levels <= hiti::kMostLevels,
      "Its options are unknown.");
  return header;
}

// As much of the stored index as can be read.
struct Remains {
  hiti::Header header{.next_serial = static_cast<uint32_t>(new_stamp())};
  std::optional<hiti::Placement> placement;
  std::vector<hiti::Entry> directory;
  std::optional<hiti::Nesting> nesting;

  Remains(ChunkStore& store, const LocalGraph* same_cells_for) {
    try {
      header = header_of(store);
      placement = placement_of({&store, header});
      directory = hiti::read_directory({&store, header});
      if (same_cells_for != nullptr) nesting = hiti::nest_as_before(*same_cells_for, store, directory);
    } catch (const Unreadable&) {
      directory.clear();
    }
  }
};

hiti::Nesting cut(WritableNetwork& stores, const LocalGraph& graph, hiti::Options options) {
  if (options.partition == hiti::Partition::kSeparator)
    return hiti::nest_by_separators(graph, separator_tree_of(stores, graph), options.levels);
  const StoredGraph stored = open_graph(stores);
  std::vector<std::optional<hiti::Place>> places(graph.size());
  stores.scan_places([&](VertexId id, double x, double y) {
    const Vertex vertex = stored.find(id);
    if (vertex != kNoVertex && std::isfinite(x) && std::isfinite(y)) places.at(vertex) = {x, y};
  });
  return hiti::nest_by_grid(graph, places, options.levels);
}

// Without options it keeps the cells, so that few of them change.
void build(WritableNetwork& stores, std::optional<hiti::Options> options) {
  const StoredGraph stored = open_graph(stores);
  const LocalGraph graph = LocalGraph::of(stored);
  ChunkStore& store = stores.create_index(IndexKind::kHiti);
  Remains before(store, options ? nullptr : &graph);
  hiti::Header header{.options = options.value_or(before.header.options),
                      .graph_stamp = stored.header.stamp,
                      .next_serial = before.header.next_serial};
  const bool same_cells = before.nesting.has_value();
  const hiti::Nesting nesting = same_cells ? std::move(*before.nesting) : cut(stores, graph, header.options);
  if (before.directory.empty()) store.clear();
  hiti::build(store, header, graph, nesting, before.directory);
  write_header(store, header);
  stores.publish();
  if (before.placement) redistribute(stores, *before.placement, same_cells);
}

class HitiType : public IndexType {
  IndexStatus status(ChunkStore& store) const override {
    const hiti::Header header = header_of(store);
    return {header.graph_stamp, false, nullptr,
            concat(R"({"levels": )", header.levels, R"(, "partition": ")", word_for(header.options.partition),
                   R"("})")};
  }

  // A writer's statement must not depend on other servers.
  bool follow(ChunkStore& /*store*/, GraphEditor& /*graph*/, const GraphChanges& /*changes*/,
              Urgency /*urgency*/) const override {
    return false;
  }

  void rebuild(WritableNetwork& network) const override { build(network, std::nullopt); }

  void verify(NetworkStores& stores) const override {
    Network network(stores);
    hiti::verify(*network.hiti(true), LocalGraph::of(network.graph()));
    placement_of(*network.hiti(true));
  }
};

}  // namespace

void build_hiti(WritableNetwork& stores, hiti::Options options) {
  if (options.levels > hiti::kMostLevels) {
    throw Error(sqlstate::kInvalidParameter, concat("levels must be at most ", hiti::kMostLevels),
                "Leave it NULL to suit the network.");
  }
  build(stores, options);
}

const IndexType& hiti_type() {
  static const HitiType type;
  return type;
}

}  // namespace roadnet
