#include "network/building.h"

#include "base/monitor.h"
#include "hierarchy/build.h"
#include "hierarchy/inspect.h"
#include "hod/build.h"
#include "network/following.h"
#include "network/network.h"
#include "network/verification.h"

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

// Returns why not, if it could not be done.
std::optional<hod::Reason> build_in_separator_order(WritableNetwork& network, uint64_t most_edges,
                                                    bool insist) {
  std::optional<std::vector<Edge>> edges = read_at_most(network, most_edges);
  if (!edges) return hod::Reason::kTooLarge;
  NumberedEdges input(std::move(*edges));
  const std::optional<SeparatorTree> tree = build_separator_tree(
      Adjacency::of(static_cast<Vertex>(input.ids.size()), input.ends), network.workers());
  if (!tree && insist) throw NoSmallSeparators(network.name(), input.ids.size());
  if (!tree) return hod::Reason::kNoSmallSeparators;
  input.renumber(tree->order);
  GraphEditor graph(network.graph(), input);
  input = NumberedEdges({});
  graph.save();
  hierarchy::build(network.create_index(IndexKind::kHierarchy), *tree, graph);
  network.publish();
  return std::nullopt;
}

void build_in_hod_order(WritableNetwork& network, hod::Reason reason) {
  stream_graph(network);
  hod::build(network.create_index(IndexKind::kHierarchy), open_graph(network), network.workspace(), reason);
  network.publish();
}

void build_in_either_order(WritableNetwork& network, uint64_t most_edges) {
  const std::optional<hod::Reason> reason = build_in_separator_order(network, most_edges, false);
  if (!reason) return;
  const bool too_large = reason == hod::Reason::kTooLarge;
  network.notice(
      concat("network \"", network.name(),
             too_large ? "\" is too large to build in memory" : "\" has no small separators",
             ", so its hierarchy takes the hod order"),
      too_large ? "The separator order answers faster and follows writes. For it, raise roadnet.build_memory."
                : "");
  build_in_hod_order(network, *reason);
}

bool has_shed_many_vertices(const GraphHeader& header) {
  return header.vertex_slots - header.vertex_count > header.vertex_slots / 10;
}

}  // namespace

void stream_graph(WritableNetwork& network) {
  store_graph(network.graph(), edges_of(network), network.workspace());
  network.publish();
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

void rebuild_graph(WritableNetwork& network) {
  ChunkStore* store = network.index(IndexKind::kHierarchy);
  if (store == nullptr) return stream_graph(network);
  std::optional<hod::Header> header;
  uint64_t most_edges = network.most_edges_in_memory();
  try {
    header = hod_header(store);
    // What was once built in memory may be again, if it has not grown much.
    if (!header) most_edges = std::max(most_edges, 2 * open_graph(network).header.edge_count);
  } catch (const Unreadable&) {
    header.reset();
  }
  header ? build_in_hod_order(network, header->reason) : build_in_either_order(network, most_edges);
}

SeparatorTree separator_tree_of(WritableNetwork& network, const LocalGraph& graph) {
  Network opened(network);
  if (const hierarchy::Stored* stored = opened.hierarchy(false);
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

bool is_fresh(WritableNetwork& network, IndexKind kind) {
  try {
    const IndexStatus status = index_type(kind).status(*network.index(kind));
    return status.graph_stamp == open_graph(network).header.stamp && !status.patched;
  } catch (const Unreadable&) {
    return false;
  }
}

void rebuild_stale_indexes(WritableNetwork& network) {
  for (const IndexKind kind : kIndexKinds) {
    if (network.index(kind) == nullptr || is_fresh(network, kind)) continue;
    index_type(kind).rebuild(network);
    network.publish();
  }
}

void refresh(WritableNetwork& network) {
  const bool has_hierarchy = network.index(IndexKind::kHierarchy) != nullptr;
  if ((!has_hierarchy || is_fresh(network, IndexKind::kHierarchy)) && find_damage(network).empty() &&
      !has_shed_many_vertices(open_graph(network).header)) {
    follow_table(network, Urgency::kRefresh);
  } else {
    rebuild_graph(network);
  }
  rebuild_stale_indexes(network);
}

}  // namespace roadnet
