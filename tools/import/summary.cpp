#include "import/summary.h"

#include "base/error.h"

namespace roadnet::import {

std::string summary_of_ways(const Map& map, const std::string& table) {
  const auto taken = std::ranges::count_if(map.ways, [](const Way& way) { return way.edge_count > 0; });
  const auto ferries = std::ranges::count_if(map.ways, [](const Way& way) {
    return way.edge_count > 0 && way.tags.unpacked().get("route") == "ferry";
  });
  return concat(
      table, ": ", map.edges.size(), " edges from ", taken, " ways, ", ferries, " of them ferries\n",
      "  ways left out, as no profile may use them: ", map.ways_left_out, "\n",
      "  ways cut by the extract's border: ", std::ranges::count(map.ways, true, &Way::is_cut), "\n");
}

uint64_t count_open_edges(const Map& map, Mode mode) {
  return std::ranges::count_if(map.edges, [&](const Edge& edge) {
    return map.can_leave(edge.source, edge, mode) || map.can_leave(edge.target, edge, mode);
  });
}

std::string summary_of_network(const std::string& name, uint64_t open_edges, uint64_t closed_local_edges,
                               const TurnBans& bans) {
  return concat(
      name, ": ", open_edges, " open edges, ", bans.restrictions, " turn restrictions, ", bans.barriers,
      " barriers\n", "  edges closed to keep through traffic out: ", closed_local_edges, "\n",
      "  restrictions left out, as a way is beyond the border or closed: ", bans.restrictions_off_map, "\n",
      "  restrictions left out, as their members do not join up: ", bans.restrictions_malformed, "\n",
      "  restrictions left out, as it is not clear which turn they mean: ", bans.restrictions_unclear, "\n");
}

std::string first_query(const Map& map, const Incidence& incidence, Mode mode, const TurnBans& bans,
                        const std::string& network) {
  constexpr size_t kTries = 200;
  constexpr size_t kSteps = 30;
  std::vector<NodeIndex> best;
  for (size_t start = 0; start < map.edges.size(); start += 1 + map.edges.size() / kTries) {
    std::vector<NodeIndex> walk{map.edges[start].source};
    for (EdgeIndex last = start; walk.size() < kSteps;) {
      const auto edges = incidence.at(walk.back());
      const auto next = std::ranges::find_if(edges, [&](EdgeIndex edge) {
        return map.can_leave(walk.back(), map.edges[edge], mode) && !bans.paths.contains({last, edge}) &&
               std::ranges::count(walk, map.edges[edge].other_end(walk.back())) == 0;
      });
      if (next == edges.end()) break;
      last = *next;
      walk.push_back(map.edges[last].other_end(walk.back()));
    }
    if (walk.size() > best.size()) best = walk;
  }
  const auto point = [&](NodeIndex node) {
    const osmium::Location place = map.locations[node];
    return concat("ST_Point(", std::to_string(place.lon()), ", ", std::to_string(place.lat()), ", 4326)");
  };
  return concat("\nA first route, in seconds and metres:\n  SELECT cost, length_m FROM roadnet.route(",
                network, ", ", point(best.front()), ", ", point(best.back()), ");\n");
}

}  // namespace roadnet::import
