#include "index/hierarchy/ordering.h"

#include "base/monitor.h"
#include "index/hierarchy/build.h"
#include "index/hierarchy/inspect.h"
#include "index/hierarchy/type.h"
#include "index/hod/type.h"
#include "turns/state_order.h"

namespace roadnet {
namespace {

struct TooManyEdges : Error {
  TooManyEdges()
      : Error(sqlstate::kLimitExceeded, "too many edges to hold in memory", "Use the hod order.") {}
};

// Nothing if there are more than `most`. Statistics that are well over it save reading that many.
std::optional<std::vector<Edge>> read_at_most(WritableNetwork& network, uint64_t most) {
  const uint64_t expected = network.expected_edges();
  if (expected / 2 > most) return std::nullopt;
  std::vector<Edge> edges;
  edges.reserve(std::min<uint64_t>(expected + expected / 16, 1 << 22));
  try {
    network.scan_edges([&](const Edge& edge) {
      if (edges.size() == most) throw TooManyEdges();
      edges.push_back(edge);
    });
  } catch (const TooManyEdges&) {
    return std::nullopt;
  }
  sort_and_check_ids(edges);
  return edges;
}

// A turn takes about half the memory of an edge.
uint64_t size_in_edges(uint64_t edges, uint64_t turns) { return std::max(edges, turns / 2); }

// These return false, having stored only the roads or nothing, if there are no small separators.
bool build_on_roads(WritableNetwork& network, NumberedEdges input) {
  const std::optional<SeparatorTree> tree = build_separator_tree(
      Adjacency::of(static_cast<Vertex>(input.ids.size()), input.ends), network.workers());
  if (!tree) return false;
  input.renumber(tree->order);
  GraphEditor graph(network.graph(), input);
  input = NumberedEdges({});
  graph.save();
  hierarchy::build(network.create_index(kHierarchyIndex), *tree, graph);
  network.publish();
  return true;
}

bool build_on_states(WritableNetwork& network, TurnStores stores, NumberedEdges roads) {
  const std::optional<std::vector<EdgeId>> edge_order = order_edges(roads, network.workers());
  if (!edge_order) return false;
  GraphEditor(network.graph(), std::exchange(roads, NumberedEdges({}))).save();
  network.publish();
  TurnGraph turns = store_rules(network, stores);
  std::optional<OrderedStates> ordered = order_states(turns, *edge_order);
  if (!ordered) return false;
  GraphEditor states(*stores.states, std::exchange(ordered->arcs, NumberedEdges({})),
                     GraphHeader::kArcsFormat);
  states.save();
  hierarchy::build(network.create_index(kHierarchyIndex), ordered->tree, states);
  seal_turns(network, turns);
  return true;
}

// Returns why not, if it could not be done.
std::optional<hod::Reason> build_in_separator_order(WritableNetwork& network, uint64_t most_edges,
                                                    bool insist) {
  std::optional<std::vector<Edge>> edges = read_at_most(network, most_edges);
  if (!edges) return hod::Reason::kTooLarge;
  NumberedEdges input(std::move(*edges));
  const size_t vertices = input.ids.size();
  const std::optional<TurnStores> stores = network.turns();
  if (stores && size_in_edges(input.edges.size(), count_turns(input)) > most_edges)
    return hod::Reason::kTooLarge;
  if (stores ? build_on_states(network, *stores, std::move(input))
             : build_on_roads(network, std::move(input)))
    return std::nullopt;
  if (insist) throw NoSmallSeparators(network.name(), vertices);
  return hod::Reason::kNoSmallSeparators;
}

}  // namespace

void build_in_either_order(WritableNetwork& network, uint64_t most_edges) {
  const std::optional<hod::Reason> reason = build_in_separator_order(network, most_edges, false);
  if (!reason) return;
  if (reason == hod::Reason::kNoSmallSeparators) {
    network.notice(concat("network \"", network.name(),
                          "\" has no small separators, so its hierarchy takes the hod order"),
                   "");
  }
  build_in_hod_order(network, *reason);
}

std::optional<uint64_t> size_that_did_not_fit(NetworkStores& network) {
  try {
    if (!hod_type().is_built(network) ||
        required_header<hod::Header>(*network.index(kHierarchyIndex)).reason != hod::Reason::kTooLarge)
      return std::nullopt;
    const StoredGraph roads = open_roads(network);
    return size_in_edges(roads.header.edge_count, network.turns() ? count_turns(roads) : 0);
  } catch (const Unreadable&) {
    return std::nullopt;
  }
}

void build_graph(WritableNetwork& network, Ordering ordering) {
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
