#include "import/edges.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace roadnet::import {
namespace {

// Metres from the centre of the WGS 84 ellipsoid.
using Position = std::array<double, 3>;

Position position_of(osmium::Location location) {
  constexpr double kRadius = 6378137;
  constexpr double kEccentricitySquared = 6.69437999014e-3;
  const double latitude = location.lat() * std::numbers::pi / 180;
  const double longitude = location.lon() * std::numbers::pi / 180;
  const double sine = std::sin(latitude);
  const double normal = kRadius / std::sqrt(1 - kEccentricitySquared * sine * sine);
  const double from_axis = normal * std::cos(latitude);
  return {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
          normal * (1 - kEccentricitySquared) * sine};
}

// The arc over each chord, which is within a millionth of the geodesic for segments of up to 300 km.
double length_of(const Map& map, std::span<const NodeIndex> nodes) {
  constexpr double kMeanDiameter = 2 * 6371008.8;
  double metres = 0;
  Position last = position_of(map.locations[nodes.front()]);
  for (const NodeIndex node : nodes.subspan(1)) {
    const Position next = position_of(map.locations[node]);
    const double chord = std::hypot(next[0] - last[0], next[1] - last[1], next[2] - last[2]);
    metres += kMeanDiameter * std::asin(std::min(1.0, chord / kMeanDiameter));
    last = next;
  }
  return metres;
}

std::vector<bool> nodes_with_rules(const Map& map) {
  std::vector<bool> has_rule(map.node_ids.size());
  for (const auto& [node, obstacle] : map.obstacles) {
    has_rule[node] = std::ranges::count(obstacle.stops, true) > 0;
  }
  for (const Restriction& restriction : map.restrictions) {
    for (const OsmId id : restriction.via_nodes) {
      if (const auto node = map.find_node(id)) has_rule[*node] = true;
    }
    for (const OsmId id : restriction.via_ways) {
      if (const Way* way = map.find_way(id)) {
        has_rule[map.nodes_of(*way).front()] = true;
        has_rule[map.nodes_of(*way).back()] = true;
      }
    }
  }
  return has_rule;
}

// A ban on two edges holds wherever they meet. So the ways are also cut one node away from each rule: two
// edges there can then meet at both ends only if they lie on top of each other.
std::vector<bool> find_junctions(const Map& map) {
  const std::vector<bool> has_rule = nodes_with_rules(map);
  std::vector<bool> is_junction = has_rule;
  std::vector<bool> is_seen(map.node_ids.size());
  for (const Way& way : map.ways) {
    const auto nodes = map.nodes_of(way);
    for (size_t i = 0; i < nodes.size(); ++i) {
      const bool is_beside_rule =
          (i > 0 && has_rule[nodes[i - 1]]) || (i + 1 < nodes.size() && has_rule[nodes[i + 1]]);
      if (is_seen[nodes[i]] || is_beside_rule) is_junction[nodes[i]] = true;
      is_seen[nodes[i]] = true;
    }
  }
  return is_junction;
}

void cut_at(const std::vector<bool>& is_junction, Map& map) {
  map.edges = std::vector<Edge>();
  // Growing, it would briefly exist twice.
  map.edges.reserve(map.ways.size() +
                    std::ranges::count_if(map.steps, [&](NodeIndex node) { return is_junction[node]; }));
  for (uint32_t number = 0; number < map.ways.size(); ++number) {
    Way& way = map.ways[number];
    const auto nodes = map.nodes_of(way);
    const auto is_present = [&](uint32_t i) { return i < nodes.size() && map.locations[nodes[i]].valid(); };
    way.first_edge = map.edges.size();
    for (uint32_t start = 0, i = 0; i < nodes.size(); ++i) {
      if (!is_present(i)) {
        way.is_cut = true;
        start = i + 1;
      } else if (i > start && (is_junction[nodes[i]] || !is_present(i + 1))) {
        const uint32_t count = i - start + 1;
        map.edges.push_back({way.first_step + start, count, number, nodes[start], nodes[i]});
        start = i;
      }
    }
    way.edge_count = map.edges.size() - way.first_edge;
  }
}

bool is_one_way(const Way& way) {
  return std::ranges::any_of(way.passage, [](const Passage& passage) {
    return passage.is_open_locally[0] != passage.is_open_locally[1];
  });
}

// A network takes two one-way edges between the same junctions for the two sides of one street, and going
// from one to the other for a U-turn. Here they are roads of their own, such as the halves of a roundabout.
void part_one_way_twins(const Map& map, std::vector<bool>& is_junction) {
  const Incidence incidence(map);
  for (const Edge& edge : map.edges) {
    if (edge.step_count < 3 || !is_one_way(map.ways[edge.way])) continue;
    const bool has_twin = std::ranges::any_of(incidence.at(edge.source), [&](EdgeIndex index) {
      const Edge& other = map.edges[index];
      return &other != &edge && other.other_end(edge.source) == edge.target &&
             is_one_way(map.ways[other.way]);
    });
    if (has_twin) is_junction[map.nodes_of(edge)[edge.step_count / 2]] = true;
  }
}

}  // namespace

void cut_edges(Map& map) {
  std::vector<bool> is_junction = find_junctions(map);
  cut_at(is_junction, map);
  part_one_way_twins(map, is_junction);
  cut_at(is_junction, map);
  for (Edge& edge : map.edges) edge.length_m = length_of(map, map.nodes_of(edge));
}

std::vector<uint32_t> ways_in_order(const Map& map, const std::function<int64_t(const Way&)>& key_of) {
  std::vector<std::pair<int64_t, uint32_t>> keyed;
  for (uint32_t number = 0; number < map.ways.size(); ++number) {
    if (map.ways[number].edge_count > 0) keyed.emplace_back(key_of(map.ways[number]), number);
  }
  std::ranges::sort(keyed);
  std::vector<uint32_t> numbers(keyed.size());
  std::ranges::transform(keyed, numbers.begin(), [](const auto& entry) { return entry.second; });
  return numbers;
}

Incidence::Incidence(const Map& map) : starts_(map.node_ids.size() + 1) {
  for (const Edge& edge : map.edges) {
    ++starts_[edge.source];
    if (edge.target != edge.source) ++starts_[edge.target];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  edges_.resize(starts_.back());
  for (EdgeIndex index = map.edges.size(); index-- > 0;) {
    const Edge& edge = map.edges[index];
    edges_[--starts_[edge.source]] = index;
    if (edge.target != edge.source) edges_[--starts_[edge.target]] = index;
  }
}

}  // namespace roadnet::import
