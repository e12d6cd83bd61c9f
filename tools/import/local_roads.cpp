#include "import/local_roads.h"

#include "profile/local_roads.h"

namespace roadnet::import {

uint64_t open_local_roads(Map& map, Mode mode) {
  // Nothing is joined through a barrier, so each edge that ends at one gets a node of its own there.
  auto spare_node = static_cast<NodeIndex>(map.node_ids.size());
  const auto end_at = [&](NodeIndex node) { return map.stops_at(node, mode) ? spare_node++ : node; };
  std::vector<RoadLink> links;
  links.reserve(map.edges.size());
  for (const Edge& edge : map.edges) {
    const Passage& passage = map.ways[edge.way].passage[mode];
    links.push_back({end_at(edge.source), end_at(edge.target), edge.length_m,
                     passage.is_open[0] || passage.is_open[1], passage.is_open != passage.is_open_locally});
  }
  const std::vector<bool> is_open = local_links_to_open(links);
  uint64_t closed = 0;
  for (size_t i = 0; i < links.size(); ++i) {
    map.edges[i].has_local_access[mode] = is_open[i];
    if (links[i].is_local && !is_open[i]) ++closed;
  }
  return closed;
}

}  // namespace roadnet::import
