#include "index/hierarchy/type.h"

#include "index/hierarchy/estimate.h"
#include "index/hierarchy/inspect.h"
#include "index/hierarchy/lane_sweep.h"
#include "index/hierarchy/maintain.h"
#include "index/hierarchy/ordering.h"
#include "index/hierarchy/query.h"
#include "index/hierarchy/shortcut_search.h"
#include "index/hierarchy/sweep.h"

namespace roadnet {
namespace {

class SeparatorOrderType : public HierarchyType {
  bool owns(ChunkStore& store) const override { return hierarchy::Stored::is_in(store); }
  bool is_built_in_memory() const override { return true; }

  IndexStatus status(ChunkStore& store) const override {
    constexpr const char* kOptions = R"({"ordering": "separator"})";
    // The wear of a variant's is its base's to tell.
    if (format_of(store) != hierarchy::Header::kJoinedFormat &&
        !store.read(chunk_key(hierarchy::kShapeHeaderKey)))
      return {required_header<hierarchy::CostsHeader>(store).graph_stamp, false, nullptr, kOptions};
    const auto stored = hierarchy::Stored::open_any(store, store);
    return {stored.costs_header.graph_stamp, stored.header.added_links > 0,
            hierarchy::is_worn(stored.header) ? "has taken in many new edges" : nullptr, kOptions};
  }

  bool follow(ChunkStore& /*store*/, GraphWrite& write) const override { return hierarchy::follow(write); }

  // What was once built in memory may be again, if it has not grown much.
  void rebuild(WritableNetwork& network) const override {
    if (network.is_variant()) return customize_anew(network);
    uint64_t stored_edges = 0;
    try {
      stored_edges = open_graph(network).header.edge_count;
    } catch (const Unreadable&) {
      stored_edges = 0;
    }
    build_in_either_order(network, std::max(network.most_edges_in_memory(), 2 * stored_edges));
  }

  void verify(Network& network) const override {
    hierarchy::verify(network.require<hierarchy::Stored>(), network.graph());
  }

  std::optional<Method> offer(Network& network, Wanted /*wanted*/) const override {
    if (network.find<hierarchy::Stored>() == nullptr) return std::nullopt;
    return kHierarchyMethod;
  }

  std::unique_ptr<Search> search(Network& network, Method /*method*/,
                                 std::span<const EdgeId> avoided) const override {
    const auto& stored = network.require<hierarchy::Stored>();
    if (avoided.empty()) return std::make_unique<hierarchy::Query>(stored, network.graph());
    return std::make_unique<AvoidingSearch>(
        network.graph(), avoided, [&stored](Endpoints ends) { return hierarchy::estimate_to(stored, ends); });
  }

  bool can_avoid_edges() const override { return true; }

  std::unique_ptr<Estimate> estimate(Network& network, Endpoints ends) const override {
    return hierarchy::estimate_to(network.require<hierarchy::Stored>(), ends);
  }

  void sweep(Network& network, Endpoints sources, Direction direction, DistanceTable& table) const override {
    hierarchy::sweep(network.require<hierarchy::Stored>(), sources, direction, table);
  }

  std::unique_ptr<LaneSweep> lane_sweep(Network& network, Direction direction, size_t most_lanes,
                                        size_t /*memory*/) const override {
    return hierarchy::lane_sweep(network.require<hierarchy::Stored>(), direction, most_lanes);
  }

  std::unique_ptr<ShortcutSearch> shortcut_search(Network& network) const override {
    return hierarchy::shortcut_search(network.require<hierarchy::Stored>(), network.graph());
  }

  void for_each_shortcut(Network& network, const ShortcutVisitor& visit) const override {
    hierarchy::for_each_shortcut(network.require<hierarchy::Stored>(), network.graph(), visit);
  }
};

}  // namespace

const HierarchyType& hierarchy_type() {
  static const SeparatorOrderType type;
  return type;
}

}  // namespace roadnet
