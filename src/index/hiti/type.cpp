#include "index/hiti/type.h"

#include <cmath>

#include "index/hierarchy/ordering.h"
#include "index/hiti/build.h"
#include "index/hiti/distribution.h"
#include "index/hiti/query.h"

namespace roadnet {
namespace {

constexpr std::array kMethods{kHitiMethod, kHitiConcurrentMethod, kHitiParallelMethod};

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
  const Network network(stores);
  std::vector<std::optional<Point>> points(graph.size());
  stores.scan_vertex_points([&](VertexId id, Point point) {
    const Vertex vertex = network.roads().find(id);
    if (vertex == kNoVertex || !std::isfinite(point.x) || !std::isfinite(point.y)) return;
    std::vector<Endpoint> there;
    if (network.turns() == nullptr) {
      there.push_back({vertex});
    } else {
      StateMap(*network.turns()).add_endpoints(vertex, Direction::kBackward, {}, there);
    }
    for (const Endpoint end : there) points.at(end.vertex) = point;
  });
  return hiti::nest_by_grid(graph, points, options.levels);
}

// Without options it keeps the cells, so that few of them change.
void build(WritableNetwork& stores, std::optional<hiti::Options> options) {
  const StoredGraph stored = open_graph(stores);
  const LocalGraph graph = LocalGraph::of(stored);
  ChunkStore& store = stores.create_index(hiti::Stored::kName);
  Remains before(store, options ? nullptr : &graph);
  hiti::Header header{.options = options.value_or(before.header.options),
                      .graph_stamp = stored.stamp,
                      .next_serial = before.header.next_serial};
  const bool same_cells = before.nesting.has_value();
  const hiti::Nesting nesting = same_cells ? std::move(*before.nesting) : cut(stores, graph, header.options);
  if (before.directory.empty()) store.clear();
  hiti::build(store, header, graph, nesting, before.directory);
  write_header(store, header);
  stores.publish();
  if (before.placement) redistribute(stores, *before.placement, same_cells);
}

// It follows no write: a writer's statement must not depend on other servers.
class HitiType : public IndexType {
  IndexName name() const override { return hiti::Stored::kName; }

  IndexStatus status(ChunkStore& store) const override {
    const hiti::Header header = header_of(store);
    return {header.graph_stamp, false, nullptr,
            concat(R"({"levels": )", header.levels, R"(, "partition": ")", word_for(header.options.partition),
                   R"("})")};
  }

  void rebuild(WritableNetwork& network) const override { build(network, std::nullopt); }

  void verify(Network& network) const override {
    const auto& stored = network.require<hiti::Stored>();
    hiti::verify(stored, LocalGraph::of(network.graph()));
    placement_of(stored);
  }

  void before_drop(NetworkStores& network, hiti::WritableServers& servers) const override {
    release_before_drop(network, servers);
  }

  std::span<const Method> methods() const override { return kMethods; }

  // One search of the graph gives a whole row of a matrix.
  std::optional<Method> offer(Network& network, Wanted wanted) const override {
    if (wanted == Wanted::kMatrix || network.find<hiti::Stored>() == nullptr) return std::nullopt;
    return kHitiMethod;
  }

  std::unique_ptr<Search> search(Network& network, Method method,
                                 std::span<const EdgeId> /*avoided*/) const override {
    const auto& stored = network.require<hiti::Stored>();
    if (method == kHitiMethod) return std::make_unique<hiti::Query>(stored, network.graph());
    if (const auto placement = placement_of(stored))
      return remote_query(network, method, *placement, network.stores().servers());
    throw Error(sqlstate::kWrongState, concat("network \"", network.name(), "\" is not distributed"),
                call_text("distribute", network.name(), ", ARRAY['first_server', 'second_server']"));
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
