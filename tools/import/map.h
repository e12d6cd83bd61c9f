// What an import holds in memory. Each stage fills in its part:
//
//   read_map            ways, nodes and restrictions, from two passes over the file
//   cut_edges           edges, between junctions
//   choose_edge_ids     their ids, which are those of the earlier map where it has the same edge
//   open_local_roads    the roads for local traffic that no through route can use
//   turn_bans           for each mode, the restrictions and barriers as sequences of edges
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <osmium/osm/location.hpp>
#include <span>
#include <string>
#include <vector>

#include "profile/profile.h"

namespace roadnet::import {

using OsmId = int64_t;
using NodeIndex = uint32_t;
using EdgeIndex = uint32_t;

template <class T>
struct ByMode : std::array<T, kModes.size()> {
  T& operator[](Mode mode) { return this->at(static_cast<size_t>(mode)); }
  const T& operator[](Mode mode) const { return this->at(static_cast<size_t>(mode)); }
};

// What a lorry must know.
struct Limits {
  static constexpr double kNone = std::numeric_limits<double>::infinity();

  double height_m = kNone;
  double weight_t = kNone;
  bool toll = false;

  void add(const Limits& other) {
    height_m = std::min(height_m, other.height_m);
    weight_t = std::min(weight_t, other.weight_t);
    toll = toll || other.toll;
  }
  bool operator==(const Limits&) const = default;
};

// Tags as keys and values that each end in a zero byte: a fraction of the size of Tags.
class PackedTags {
 public:
  explicit PackedTags(const Tags& tags) {
    for (const auto& [key, value] : tags) bytes_.append(key).append(1, '\0').append(value).append(1, '\0');
    bytes_.shrink_to_fit();
  }

  Tags unpacked() const {
    Tags tags;
    for (size_t at = 0; at < bytes_.size();) {
      const std::string_view key = &bytes_[at];
      const std::string_view value = &bytes_[at + key.size() + 1];
      tags.set(key, value);
      at += key.size() + value.size() + 2;
    }
    return tags;
  }

 private:
  std::string bytes_;
};

// Whether a mode may travel a way forward and backward, and whether only with business there.
struct Passage {
  std::array<bool, 2> is_open{};
  std::array<bool, 2> is_open_locally{};
};

struct Way {
  OsmId id;
  uint64_t first_step;  // in Map::steps
  uint32_t step_count;
  ByMode<Passage> passage;
  PackedTags tags;
  EdgeIndex first_edge = 0;
  uint32_t edge_count = 0;
  bool is_cut = false;  // by the extract's border
};

struct Restriction {
  OsmId id;
  std::vector<OsmId> from_ways;
  std::vector<OsmId> via_nodes;
  std::vector<OsmId> via_ways;
  std::vector<OsmId> to_ways;
  Tags tags;
};

// A node that does more than give a way its shape.
struct Obstacle {
  ByMode<bool> stops{};
  Limits limits;
};

struct Edge {
  uint64_t first_step;
  uint32_t step_count;
  uint32_t way;
  NodeIndex source;
  NodeIndex target;
  double length_m = 0;
  ByMode<bool> has_local_access{};

  NodeIndex other_end(NodeIndex end) const { return end == source ? target : source; }
  // `is_open` is forward and backward.
  bool leads_from(NodeIndex end, const std::array<bool, 2>& is_open) const {
    return (end == source && is_open[0]) || (end == target && is_open[1]);
  }
};

struct Map {
  std::vector<Profile> profiles;

  std::vector<Way> ways;                    // by id
  std::vector<NodeIndex> steps;             // the nodes of all ways
  std::vector<OsmId> node_ids;              // ascending
  std::vector<osmium::Location> locations;  // not valid for a node that the file lacks
  std::map<NodeIndex, Obstacle> obstacles;
  std::vector<Restriction> restrictions;  // by id
  std::vector<Edge> edges;
  std::vector<int64_t> edge_ids;

  uint64_t ways_left_out = 0;

  template <class Part>
  std::span<const NodeIndex> nodes_of(const Part& way_or_edge) const {
    return std::span(steps).subspan(way_or_edge.first_step, way_or_edge.step_count);
  }

  const Way* find_way(OsmId id) const {
    const auto found = std::ranges::lower_bound(ways, id, {}, &Way::id);
    return found != ways.end() && found->id == id ? &*found : nullptr;
  }

  std::optional<NodeIndex> find_node(OsmId id) const {
    const auto found = std::ranges::lower_bound(node_ids, id);
    if (found == node_ids.end() || *found != id) return std::nullopt;
    return static_cast<NodeIndex>(found - node_ids.begin());
  }

  bool stops_at(NodeIndex node, Mode mode) const {
    const auto found = obstacles.find(node);
    return found != obstacles.end() && found->second.stops[mode];
  }

  bool can_leave(NodeIndex end, const Edge& edge, Mode mode) const {
    const Passage& passage = ways[edge.way].passage[mode];
    return edge.leads_from(end, edge.has_local_access[mode] ? passage.is_open_locally : passage.is_open);
  }
};

}  // namespace roadnet::import
