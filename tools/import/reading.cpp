#include "import/reading.h"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "base/error.h"
#include "import/osm_file.h"
#include "profile/values.h"

namespace roadnet::import {
namespace {

Tags tags_of(const osmium::OSMObject& object) {
  Tags tags;
  for (const osmium::Tag& tag : object.tags()) {
    // The importer's own tags open roads, so a file must not bring them.
    if (!std::string_view(tag.key()).starts_with("roadnet:"))
      tags.set(trimmed(tag.key()), trimmed(tag.value()));
  }
  return tags;
}

void take_way(const osmium::Way& way, Map& map, std::vector<OsmId>& node_ids) {
  const bool is_carrier = way.tags().has_key("route");
  if (!is_carrier && !way.tags().has_key("highway")) return;
  const Tags tags = tags_of(way);
  ByMode<Passage> passage{};
  bool is_usable = false;
  for (const Profile& profile : map.profiles) {
    const Speeds local = profile.local_speeds(tags, 0);
    if (!local.is_open()) continue;
    const Speeds through = profile.speeds(tags, 0);
    passage[profile.mode()] = {{through.forward_kmh > 0, through.backward_kmh > 0},
                               {local.forward_kmh > 0, local.backward_kmh > 0}};
    is_usable = true;
  }
  if (!is_usable || way.nodes().size() < 2) {
    ++map.ways_left_out;
    return;
  }
  if (tags.get("route") == "ferry") ++map.ferries;
  const size_t first = node_ids.size();
  for (const osmium::NodeRef& node : way.nodes()) {
    if (node_ids.size() == first || node_ids.back() != node.ref()) node_ids.push_back(node.ref());
  }
  map.ways.push_back(
      {way.id(), first, static_cast<uint32_t>(node_ids.size() - first), passage, PackedTags(tags)});
}

void take_relation(const osmium::Relation& relation, Map& map) {
  if (!std::string_view(relation.tags().get_value_by_key("type", "")).starts_with("restriction")) return;
  Restriction& restriction = map.restrictions.emplace_back();
  restriction.tags = tags_of(relation);
  for (const osmium::RelationMember& member : relation.members()) {
    const std::string_view role = member.role();
    if (member.type() == osmium::item_type::node && role == "via")
      restriction.via_nodes.push_back(member.ref());
    if (member.type() != osmium::item_type::way) continue;
    if (role == "from") restriction.from_ways.push_back(member.ref());
    if (role == "via") restriction.via_ways.push_back(member.ref());
    if (role == "to") restriction.to_ways.push_back(member.ref());
  }
}

void take_node(const osmium::Node& node, NodeIndex index, Map& map) {
  if (!node.location().valid()) {
    throw Error(sqlstate::kInvalidParameter, concat("node ", node.id(), " has no place on the earth"),
                "Its lat and lon must be degrees.");
  }
  map.locations[index] = node.location();
  if (node.tags().empty()) return;
  const Tags tags = tags_of(node);
  Obstacle obstacle{.limits = limits_in(tags)};
  bool matters = obstacle.limits != Limits{};
  for (const Profile& profile : map.profiles) {
    if (stops_at(tags, profile.mode())) matters = obstacle.stops[profile.mode()] = true;
  }
  if (matters) map.obstacles[index] = obstacle;
}

// Files that were joined end to end have the ways along their border twice.
void sort_ways(std::vector<Way>& ways) {
  if (!std::ranges::is_sorted(ways, {}, &Way::id)) std::ranges::stable_sort(ways, {}, &Way::id);
  const auto repeats = std::ranges::unique(ways, {}, &Way::id);
  ways.erase(repeats.begin(), repeats.end());
}

void number_nodes(const std::vector<OsmId>& step_ids, Map& map) {
  map.node_ids = step_ids;
  boost::sort::pdqsort(map.node_ids.begin(), map.node_ids.end());
  map.node_ids.erase(std::unique(map.node_ids.begin(), map.node_ids.end()), map.node_ids.end());
  map.node_ids.shrink_to_fit();
  if (map.node_ids.size() > std::numeric_limits<NodeIndex>::max() / 2) {
    throw Error(sqlstate::kLimitExceeded, "the roads have over two thousand million nodes",
                "Cut the file with osmium extract.");
  }
  map.steps.reserve(step_ids.size());
  for (const OsmId id : step_ids) {
    map.steps.push_back(std::ranges::lower_bound(map.node_ids, id) - map.node_ids.begin());
  }
  map.locations.resize(map.node_ids.size());
}

void read_ways(const std::string& path, Map& map, Progress& progress) {
  std::vector<OsmId> step_ids;
  read_objects(path, osmium::osm_entity_bits::way | osmium::osm_entity_bits::relation, progress,
               [&](const osmium::OSMObject& object) {
                 if (object.type() == osmium::item_type::way) {
                   take_way(static_cast<const osmium::Way&>(object), map, step_ids);
                 } else {
                   take_relation(static_cast<const osmium::Relation&>(object), map);
                 }
               });
  sort_ways(map.ways);
  number_nodes(step_ids, map);
}

void read_nodes(const std::string& path, Map& map, Progress& progress) {
  const std::vector<OsmId>& ids = map.node_ids;
  // Nodes nearly always come by id, so the place of one is the place of the last, or the next.
  size_t place = 0;
  const auto is_place_of = [&](OsmId id) {
    return (place == 0 || ids[place - 1] < id) && (place == ids.size() || id <= ids[place]);
  };
  read_objects(path, osmium::osm_entity_bits::node, progress, [&](const osmium::OSMObject& object) {
    if (!is_place_of(object.id())) place = std::ranges::lower_bound(ids, object.id()) - ids.begin();
    if (place < ids.size() && ids[place] == object.id()) {
      take_node(static_cast<const osmium::Node&>(object), place++, map);
    }
  });
}

}  // namespace

void read_map(const std::string& path, Map& map, Progress& progress) {
  progress.step("reading ways and restrictions");
  read_ways(path, map, progress);
  progress.step("reading nodes");
  read_nodes(path, map, progress);
}

Limits limits_in(const Tags& way_or_node) {
  Limits limits;
  for (const auto& [key, value] : way_or_node) {
    if (is_one_of(key, {"maxheight", "maxheight:physical", "maxheight:forward", "maxheight:backward"})) {
      limits.add({.height_m = parse_metres(value).value_or(Limits::kNone)});
    } else if (is_one_of(key, {"maxweight", "maxweight:hgv", "maxweight:forward", "maxweight:backward",
                               "maxweightrating", "maxweightrating:hgv"})) {
      limits.add({.weight_t = parse_tonnes(value).value_or(Limits::kNone)});
    } else if (is_one_of(key, {"toll", "toll:hgv", "toll:motorcar", "toll:motor_vehicle"})) {
      limits.add({.toll = value == "yes"});
    }
  }
  limits.add(
      {.toll = way_or_node.get("barrier") == "toll_booth" || way_or_node.get("highway") == "toll_gantry"});
  return limits;
}

}  // namespace roadnet::import
