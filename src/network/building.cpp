#include "network/building.h"

#include "base/monitor.h"
#include "hierarchy/build.h"
#include "network/following.h"
#include "network/verification.h"

namespace roadnet {
namespace {

std::optional<SeparatorTree> partition(WritableNetwork& network, const NumberedEdges& input,
                                       Ordering ordering) {
  if (ordering == Ordering::kNone) return std::nullopt;
  auto tree = build_separator_tree(Adjacency::of(static_cast<Vertex>(input.ids.size()), input.ends),
                                   network.workers());
  if (tree) return tree;
  const std::string problem = concat("network \"", network.name(), "\" has no small separators");
  if (ordering == Ordering::kSeparator) {
    throw NoSmallSeparators(problem, input.ids.size());
  }
  network.notice(problem + ", so it gets no hierarchy", "Its queries use Dijkstra's search.");
  return std::nullopt;
}

bool has_shed_many_vertices(const GraphHeader& header) {
  return header.vertex_slots - header.vertex_count > header.vertex_slots / 10;
}

}  // namespace

void build_graph(WritableNetwork& network, Ordering ordering) {
  NumberedEdges input(network.read_edges());
  const std::optional<SeparatorTree> tree = partition(network, input, ordering);
  if (tree) input.renumber(tree->order);
  GraphEditor graph(network.graph(), input);
  input = NumberedEdges({});
  graph.save();
  if (tree) {
    hierarchy::build(network.create_index(IndexKind::kHierarchy), *tree, graph);
  } else if (network.index(IndexKind::kHierarchy) != nullptr) {
    network.drop_index(IndexKind::kHierarchy);
  }
  network.publish();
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
    build_graph(network, has_hierarchy ? Ordering::kAuto : Ordering::kNone);
  }
  rebuild_stale_indexes(network);
}

}  // namespace roadnet
