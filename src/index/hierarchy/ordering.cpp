#include "index/hierarchy/ordering.h"

#include "base/monitor.h"
#include "index/hierarchy/build.h"
#include "index/hierarchy/customize.h"
#include "index/hierarchy/inspect.h"
#include "index/hierarchy/type.h"
#include "index/hod/type.h"
#include "index/pricing.h"
#include "turns/state_order.h"

namespace roadnet {
namespace {

// Ordering takes the most memory, and needs no costs. Where memory is short, they wait in a file meanwhile.
template <class Order>
auto without_costs(WritableNetwork& network, std::vector<Edge>& edges, Order order) {
  if (edges.size() < network.most_edges_in_memory() / 2) return order();
  Spool<Edge> spool(network.workspace());
  spool.push_all(std::exchange(edges, {}));
  return_free_memory();
  auto result = order();
  return_free_memory();
  reserve_large(edges, spool.size());
  for (auto reader = spool.reader(); !reader.at_end();) edges.push_back(reader.take(1)[0]);
  return result;
}

// Six turns take about the memory that is allowed for an edge. Roads have nearly that many for each.
uint64_t size_in_edges(uint64_t edges, uint64_t turns) { return std::max(edges, turns / 6); }

// From the table, with only its vertices in memory.
uint64_t size_of_table(WritableNetwork& network) {
  const bool has_turns = network.turns().has_value();
  VertexNumbering numbering(0);
  TurnCount count;
  uint64_t edges = 0;
  network.scan_rows([&](const EdgeRow& row) {
    ++edges;
    if (!has_turns) return;
    const EdgeEnds ends = numbering.ends_of(row);
    count.add(ends, numbering.ids);
  });
  return size_in_edges(edges, count.turns());
}

// These return nothing, having stored only the roads or nothing, if there are no small separators.
std::optional<SeparatorTree> store_ordered_roads(WritableNetwork& network, NumberedEdges roads,
                                                 const Pricing& pricing) {
  std::optional<SeparatorTree> tree = without_costs(network, roads.edges, [&] {
    return build_separator_tree(Adjacency::of(static_cast<Vertex>(roads.ids.size()), roads.ends),
                                network.workers());
  });
  if (!tree) return tree;
  roads.renumber(std::exchange(tree->order, {}));
  const Grouped<uint32_t> around = roads.by_vertex();
  seal_roads(network, store_edges(network.graph(), std::move(roads), around), pricing);
  return tree;
}

std::optional<SeparatorTree> store_ordered_states(WritableNetwork& network, TurnStores stores,
                                                  NumberedEdges roads, const Pricing& pricing) {
  const std::vector<uint8_t> directions = open_directions(roads.edges);
  std::optional<SeparatorTree> tree =
      without_costs(network, roads.edges, [&] { return order_edges(roads, directions, network.workers()); });
  if (!tree) return tree;
  Grouped<uint32_t> around = roads.by_vertex();
  seal_roads(network, store_edges(network.graph(), std::move(roads), around), pricing);
  TurnGraph turns = store_rules(network, stores);
  tree = store_states(*stores.states, turns, std::move(*tree), std::move(around));
  tree ? seal_states(network, turns) : network.publish();
  return tree;
}

// Returns why not, if it could not be done.
std::optional<hod::Reason> build_in_separator_order(WritableNetwork& network, uint64_t most_edges,
                                                    bool insist) {
  std::optional<PricedEdges> priced = read_priced(network, Weighing(), most_edges);
  if (!priced) return hod::Reason::kTooLarge;
  sort_and_check_ids(priced->edges);
  NumberedEdges input(std::move(priced->edges));
  const size_t vertices = input.ids.size();
  const std::optional<TurnStores> stores = network.turns();
  if (stores && size_in_edges(input.edges.size(), count_turns(input)) > most_edges)
    return hod::Reason::kTooLarge;
  std::optional<SeparatorTree> tree =
      stores ? store_ordered_states(network, *stores, std::move(input), priced->pricing)
             : store_ordered_roads(network, std::move(input), priced->pricing);
  if (!tree && insist) throw NoSmallSeparators(network.name(), vertices);
  if (!tree) return hod::Reason::kNoSmallSeparators;
  price_variants(network);
  hierarchy::build_shape(network.create_index(kHierarchyIndex), *tree, open_graph(network).header);
  tree.reset();
  network.publish();
  for (WritableNetwork* member : family_of(network)) customize_anew(*member);
  return std::nullopt;
}

}  // namespace

void customize_anew(WritableNetwork& network) {
  ChunkStore& shape = *network.base().index(kHierarchyIndex);
  hierarchy::Stored stored{
      &shape,
      required_header<hierarchy::Header>(shape, hierarchy::Header::kFormat, hierarchy::kShapeHeaderKey),
      &network.create_index(kHierarchyIndex),
      {}};
  if (network.is_variant()) stored.costs->clear();
  hierarchy::customize_and_save(stored, open_graph(network));
  network.publish();
}

void build_in_either_order(WritableNetwork& network, uint64_t most_edges) {
  const std::optional<hod::Reason> reason = build_in_separator_order(network, most_edges, false);
  if (!reason) return;
  if (reason == hod::Reason::kNoSmallSeparators) {
    network.notice(concat("network \"", network.name(),
                          "\" has no small separators, so its hierarchy takes the hod order"),
                   "");
  } else {
    network.warn_of_too_little_memory(size_of_table(network));
  }
  build_in_hod_order(network, *reason);
}

std::optional<uint64_t> size_that_did_not_fit(NetworkStores& network) {
  try {
    if (network.is_variant() || !hod_type().is_built(network) ||
        required_header<hod::Header>(*network.index(kHierarchyIndex)).reason != hod::Reason::kTooLarge)
      return std::nullopt;
    const StoredGraph roads = open_roads(network);
    return size_in_edges(roads.header.edge_count, network.turns() ? count_turns(roads) : 0);
  } catch (const Unreadable&) {
    return std::nullopt;
  }
}

void build_graph(WritableNetwork& network, Ordering ordering) {
  assert(!network.is_variant());
  switch (ordering) {
    case Ordering::kAuto:
      return build_in_either_order(network, network.most_edges_in_memory());
    case Ordering::kSeparator:
      build_in_separator_order(network, UINT64_MAX, true);
      return;
    case Ordering::kHod:
      return build_in_hod_order(network, hod::Reason::kAskedFor);
    case Ordering::kNone:
      return stream_graph(network);
  }
}

bool ensure_separator_order(WritableNetwork& network, const char* hint_if_in_hod_order) {
  if (network.is_variant()) {
    const bool anew = ensure_separator_order(network.base(), hint_if_in_hod_order);
    if (!hierarchy_type().is_fresh(network)) customize_anew(network);
    return anew;
  }
  if (hierarchy_type().is_fresh(network)) return false;
  if (hod_type().is_built(network)) {
    const auto header = required_header<hod::Header>(*network.index(kHierarchyIndex));
    if (header.reason == hod::Reason::kNoSmallSeparators)
      throw NoSmallSeparators(network.name(), header.vertex_count);
    throw Error(sqlstate::kWrongState,
                concat("the hierarchy of network \"", network.name(), "\" is in the hod order"),
                hint_if_in_hod_order);
  }
  build_graph(network, Ordering::kSeparator);
  return true;
}

SeparatorTree separator_tree_of(WritableNetwork& network, const LocalGraph& graph) {
  Network opened(network);
  if (const hierarchy::Stored* stored = opened.find<hierarchy::Stored>();
      stored != nullptr && stored->header.added_links == 0) {
    return hierarchy::tree_of(*stored);
  }
  std::vector<EdgeEnds> ends(graph.edges.size());
  std::ranges::transform(graph.edges, ends.begin(), [](const LocalEdge& edge) {
    return EdgeEnds{edge.source, edge.target};
  });
  std::optional<SeparatorTree> tree =
      build_separator_tree(Adjacency::of(graph.size(), ends), network.workers());
  if (!tree)
    throw NoSmallSeparators(network.name(), graph.size(),
                            "Query it by the hierarchy, and drop any other index.");
  return std::move(*tree);
}

const HierarchyType& hierarchy_type_of(NetworkStores& network) {
  return hod_type().is_built(network) ? hod_type() : hierarchy_type();
}

}  // namespace roadnet
