#include "index/hod/type.h"

#include "index/hod/build.h"
#include "index/hod/inspect.h"
#include "index/hod/query.h"
#include "index/hod/sweep.h"

namespace roadnet {
namespace {

// It follows no write, as which shortcuts exist depends on the costs.
class HodType : public HierarchyType {
  bool owns(ChunkStore& store) const override { return hod::Stored::is_in(store); }
  bool is_built_in_memory() const override { return false; }

  IndexStatus status(ChunkStore& store) const override {
    const auto header = required_header<hod::Header>(store);
    return {header.graph_stamp, false, nullptr,
            concat(R"({"ordering": "hod", "rounds": )", header.rounds, R"(, "core_vertices": )",
                   header.core_size, "}")};
  }

  void rebuild(WritableNetwork& network) const override {
    hod::Reason reason = hod::Reason::kAskedFor;
    try {
      reason = required_header<hod::Header>(*network.base().index(name())).reason;
    } catch (const Unreadable&) {
      reason = hod::Reason::kAskedFor;
    }
    build_in_hod_order(network, reason);
  }

  void verify(Network& network) const override {
    hod::verify(network.require<hod::Stored>(), network.graph());
  }

  std::optional<Method> offer(Network& network, Wanted /*wanted*/) const override {
    if (network.find<hod::Stored>() == nullptr) return std::nullopt;
    return kHierarchyMethod;
  }

  std::unique_ptr<Search> search(Network& network, Method /*method*/,
                                 std::span<const EdgeId> /*avoided*/) const override {
    return std::make_unique<hod::Query>(network.require<hod::Stored>(), network.graph());
  }

  void sweep(Network& network, Endpoints sources, Direction direction, DistanceTable& table) const override {
    hod::sweep(network.require<hod::Stored>(), sources, direction, table);
  }

  std::unique_ptr<LaneSweep> lane_sweep(Network& network, Direction direction, size_t most_lanes,
                                        size_t memory) const override {
    const StoredGraph& graph = network.graph();
    return hod::lane_sweep(network.require<hod::Stored>(), graph.header, direction,
                           lanes_that_fit(most_lanes, graph.checked_size(), memory));
  }

  std::unique_ptr<ShortcutSearch> shortcut_search(Network& network) const override {
    return std::make_unique<hod::Query>(network.require<hod::Stored>(), network.graph());
  }

  void for_each_shortcut(Network& network, const ShortcutVisitor& visit) const override {
    hod::for_each_shortcut(network.require<hod::Stored>(), network.graph(), visit);
  }
};

}  // namespace

void build_in_hod_order(WritableNetwork& network, hod::Reason reason) {
  if (!network.is_variant()) stream_graph(network);
  hod::build(network.create_index(kHierarchyIndex), open_graph(network), network.workspace(), reason);
  network.publish();
  for (WritableNetwork* variant : network.variants()) build_in_hod_order(*variant, reason);
}

const HierarchyType& hod_type() {
  static const HodType type;
  return type;
}

}  // namespace roadnet
