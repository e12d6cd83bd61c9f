#include "import/reading.h"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "base/error.h"
#include "import/osm_file.h"
#include "import/repeats.h"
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

// The nodes of all ways. Some files give their locations there, and leave out the nodes that have no tags.
struct Steps {
  std::vector<OsmId> ids;
  std::vector<osmium::Location> locations;  // up to the last that is given
};

[[noreturn]] void throw_misplaced(OsmId node) {
  throw Error(sqlstate::kInvalidParameter, concat("node ", node, " has no place on the earth"),
              "Its lat and lon must be degrees.");
}

void add_step(const osmium::NodeRef& node, Steps& steps) {
  steps.ids.push_back(node.ref());
  if (node.location().is_undefined()) return;
  if (!node.location().valid()) throw_misplaced(node.ref());
  steps.locations.resize(steps.ids.size());
  steps.locations.back() = node.location();
}

void take_way(const osmium::Way& way, Map& map, Steps& steps) {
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
  const size_t first = steps.ids.size();
  for (const osmium::NodeRef& node : way.nodes()) {
    if (steps.ids.size() == first || steps.ids.back() != node.ref()) add_step(node, steps);
  }
  map.ways.push_back(
      {way.id(), first, static_cast<uint32_t>(steps.ids.size() - first), passage, PackedTags(tags)});
}

void add_once(OsmId id, std::vector<OsmId>& ids) {
  if (std::ranges::count(ids, id) == 0) ids.push_back(id);
}

void take_relation(const osmium::Relation& relation, Map& map) {
  if (!std::string_view(relation.tags().get_value_by_key("type", "")).starts_with("restriction")) return;
  Restriction& restriction = map.restrictions.emplace_back();
  restriction.id = relation.id();
  restriction.tags = tags_of(relation);
  for (const osmium::RelationMember& member : relation.members()) {
    const std::string_view role = member.role();
    if (member.type() == osmium::item_type::node && role == "via")
      add_once(member.ref(), restriction.via_nodes);
    if (member.type() != osmium::item_type::way) continue;
    if (role == "from") add_once(member.ref(), restriction.from_ways);
    if (role == "via") restriction.via_ways.push_back(member.ref());
    if (role == "to") add_once(member.ref(), restriction.to_ways);
  }
}

void take_node(const osmium::Node& node, NodeIndex index, Map& map) {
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

template <class Object>
void sort_without_repeats(std::vector<Object>& objects) {
  std::ranges::stable_sort(objects, {}, &Object::id);
  const auto repeats = std::ranges::unique(objects, {}, &Object::id);
  objects.erase(repeats.begin(), repeats.end());
}

void number_nodes(const Steps& steps, Map& map) {
  map.node_ids = steps.ids;
  boost::sort::pdqsort(map.node_ids.begin(), map.node_ids.end());
  map.node_ids.erase(std::unique(map.node_ids.begin(), map.node_ids.end()), map.node_ids.end());
  map.node_ids.shrink_to_fit();
  if (map.node_ids.size() > std::numeric_limits<NodeIndex>::max() / 2) {
    throw Error(sqlstate::kLimitExceeded, "the roads have over two thousand million nodes",
                "Cut the file with osmium extract.");
  }
  map.steps.reserve(steps.ids.size());
  for (const OsmId id : steps.ids) {
    map.steps.push_back(std::ranges::lower_bound(map.node_ids, id) - map.node_ids.begin());
  }
  map.locations.resize(map.node_ids.size());
  for (size_t step = 0; step < steps.locations.size(); ++step) {
    if (steps.locations[step].valid()) map.locations[map.steps[step]] = steps.locations[step];
  }
}

void read_ways(const std::string& path, Map& map, Progress& progress) {
  const Kinds kinds = osmium::osm_entity_bits::way | osmium::osm_entity_bits::relation;
  Steps steps;
  IdOrder order;
  read_objects(path, kinds, Versions::kNotNeeded, progress, [&](const osmium::OSMObject& object) {
    order.note(object);
    if (!object.visible()) return;
    if (object.type() == osmium::item_type::way) {
      take_way(static_cast<const osmium::Way&>(object), map, steps);
    } else {
      take_relation(static_cast<const osmium::Relation&>(object), map);
    }
  });
  if (!order.is_ascending()) {
    require_repeats_alike(path, kinds, progress, [](const osmium::OSMObject&) { return true; });
    sort_without_repeats(map.ways);
    sort_without_repeats(map.restrictions);
  }
  number_nodes(steps, map);
}

void read_nodes(const std::string& path, Map& map, Progress& progress) {
  const std::vector<OsmId>& ids = map.node_ids;
  // Nodes nearly always come by id, so the place of one is the place of the last, or the next.
  size_t place = 0;
  const auto is_place_of = [&](OsmId id) {
    return (place == 0 || ids[place - 1] < id) && (place == ids.size() || id <= ids[place]);
  };
  const Kinds kinds = osmium::osm_entity_bits::node;
  IdOrder order;
  std::optional<OsmId> misplaced;
  read_objects(path, kinds, Versions::kNotNeeded, progress, [&](const osmium::OSMObject& object) {
    if (!is_place_of(object.id())) place = std::ranges::lower_bound(ids, object.id()) - ids.begin();
    if (place == ids.size() || ids[place] != object.id()) return;
    const auto& node = static_cast<const osmium::Node&>(object);
    order.note(node);
    if (node.visible()) take_node(node, place, map);
    if (node.visible() && !node.location().valid()) misplaced = node.id();
    ++place;
  });
  if (!order.is_ascending()) {
    require_repeats_alike(path, kinds, progress, [&](const osmium::OSMObject& node) {
      return map.find_node(node.id()).has_value();
    });
  }
  if (misplaced) throw_misplaced(*misplaced);
}

}  // namespace

void read_map(const std::string& path, Map& map, Progress& progress) {
  progress.step("reading ways and restrictions", share::kWays);
  read_ways(path, map, progress);
  progress.step("reading nodes", share::kNodes);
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
