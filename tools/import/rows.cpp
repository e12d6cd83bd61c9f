#include "import/rows.h"

#include "base/error.h"
#include "graph/weighing.h"
#include "import/binary_copy.h"
#include "import/edges.h"
#include "import/reading.h"
#include "profile/oneway.h"

namespace roadnet::import {
namespace {

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < ' ') {
      json.append(letter < 16 ? "\\u000" : "\\u001").append(1, "0123456789abcdef"[letter % 16]);
    } else {
      if (letter == '"' || letter == '\\') json += '\\';
      json += letter;
    }
  }
  json += '"';
}

std::string jsonb_of(const Tags& tags) {
  std::string json = "\1{";  // the format's version, then text
  for (const auto& [key, value] : tags) {
    if (json.size() > 2) json += ',';
    append_json_string(json, key);
    json += ':';
    append_json_string(json, value);
  }
  return json + '}';
}

Tags tags_of_way(const Map& map, const Way& way) {
  Tags tags = way.tags.unpacked();
  if (!tags.has("route") || !tags.has("duration")) return tags;
  // Part of a crossing would take the time of all of it. A length of 0 leaves it the usual speed.
  double metres = 0;
  for (uint32_t i = 0; i < way.edge_count && !way.is_cut; ++i)
    metres += map.edges[way.first_edge + i].length_m;
  tags.set(kWayLengthTag, std::to_string(metres));
  return tags;
}

// What the edges of one way have in common.
struct Description {
  Description(const Map& map, Tags way_tags)
      : tags(std::move(way_tags)), jsonb(jsonb_of(tags)), limits(limits_in(tags)) {
    for (const Profile& profile : map.profiles) speeds[profile.mode()] = profile.speeds(tags, 0);
  }

  Tags tags;
  std::string jsonb;
  Limits limits;
  ByMode<std::optional<Speeds>> speeds{};
};

std::string local_access_of(const Edge& edge) {
  std::string modes;
  for (const Mode mode : kModes) {
    if (edge.has_local_access[mode]) modes.append(modes.empty() ? "" : ";").append(name_of(mode));
  }
  return modes;
}

// As its network will round it, so that a route costs what its rows add up to.
double stored_cost(double seconds) { return seconds > 0 ? round_to_step(seconds, kCostStep) : seconds; }

void write_edge(BinaryCopy& copy, const Map& map, EdgeIndex index, const Description& description) {
  const Edge& edge = map.edges[index];
  for (const int64_t id :
       {map.edge_ids[index], map.node_ids[edge.source], map.node_ids[edge.target], map.ways[edge.way].id}) {
    copy.number(id);
  }
  copy.number(edge.length_m);
  for (const std::optional<Speeds>& speeds : description.speeds) {
    for (const auto kmh : {&Speeds::forward_kmh, &Speeds::backward_kmh}) {
      speeds ? copy.number(stored_cost(travel_seconds(edge.length_m, *speeds.*kmh))) : copy.null();
    }
  }
  Limits limits = description.limits;
  for (const NodeIndex node : map.nodes_of(edge)) {
    if (const auto found = map.obstacles.find(node); found != map.obstacles.end())
      limits.add(found->second.limits);
  }
  for (const double limit : {limits.height_m, limits.weight_t})
    limit == Limits::kNone ? copy.null() : copy.number(limit);
  copy.boolean(limits.toll);
  copy.boolean(is_roundabout(description.tags));
  copy.bytes(description.tags.get("name"));
  copy.bytes(description.tags.get("highway"));
  copy.bytes(description.jsonb);
  copy.bytes(ewkb_of(map, edge));
}

}  // namespace

std::string cost_column(Mode mode) { return concat(name_of(mode), "_cost"); }

// Every profile has its columns from the start: adding them later would lock readers out.
std::vector<Column> edge_columns(const std::string& postgis) {
  std::vector<Column> columns{{"id", "bigint NOT NULL"},
                              {"source", "bigint NOT NULL"},
                              {"target", "bigint NOT NULL"},
                              {"osm_id", "bigint"},
                              {"length_m", "float8"}};
  for (const Mode mode : kModes) {
    columns.insert(columns.end(),
                   {{cost_column(mode), "float8"}, {"reverse_" + cost_column(mode), "float8"}});
  }
  columns.insert(columns.end(), {{"max_height_m", "float8"},
                                 {"max_weight_t", "float8"},
                                 {"toll", "boolean"},
                                 {"roundabout", "boolean"},
                                 {"name", "text"},
                                 {"highway", "text"},
                                 {"tags", "jsonb"},
                                 {"geom", postgis + ".geometry(LineString, 4326)"}});
  return columns;
}

std::vector<Column> turn_columns() {
  return {{"path", "bigint[] NOT NULL"}, {"cost", "float8"}, {"reason", "text"}};
}

std::string definitions_of(const std::vector<Column>& columns) {
  return joined(columns, ", ", [](const Column& column) { return concat(column.name, " ", column.type); });
}

std::string ewkb_of(const Map& map, const Edge& edge) {
  constexpr uint32_t kLineStringWithSrid = 0x20000002;
  std::string bytes(1, '\0');  // big-endian
  for (const uint32_t word : {kLineStringWithSrid, 4326U, edge.step_count}) append_big_endian(bytes, word);
  for (const NodeIndex node : map.nodes_of(edge)) {
    append_big_endian(bytes, map.locations[node].lon());
    append_big_endian(bytes, map.locations[node].lat());
  }
  return bytes;
}

void copy_edges(Connection& connection, const std::string& table, const Map& map, Progress& progress) {
  const std::vector<Column> columns = edge_columns("");
  BinaryCopy copy(connection, concat(table, " (", joined(columns, ", ", &Column::name), ")"));
  uint64_t sent = 0;
  for (const uint32_t number :
       ways_in_order(map, [&](const Way& way) { return map.edge_ids[way.first_edge]; })) {
    const Way& way = map.ways[number];
    const Description usual(map, tags_of_way(map, way));
    for (EdgeIndex index = way.first_edge; index < way.first_edge + way.edge_count; ++index) {
      copy.start_row(static_cast<int16_t>(columns.size()));
      if (const std::string modes = local_access_of(map.edges[index]); modes.empty()) {
        write_edge(copy, map, index, usual);
      } else {
        Tags tags = usual.tags;
        tags.set(kLocalAccessTag, modes);
        write_edge(copy, map, index, Description(map, std::move(tags)));
      }
    }
    progress.advance(sent += way.edge_count, map.edges.size());
  }
  copy.finish();
}

void copy_turns(Connection& connection, const std::string& table, const Map& map, const TurnBans& bans) {
  constexpr int32_t kBigintType = 20;
  BinaryCopy copy(connection, table + " (path, reason)");
  for (const auto& [path, reason] : bans.paths) {
    // One dimension, no NULLs, the type, the length and the first subscript; then each element after its
    // size.
    std::string array;
    for (const int32_t word : {1, 0, kBigintType, static_cast<int32_t>(path.size()), 1})
      append_big_endian(array, word);
    for (const EdgeIndex edge : path) {
      append_big_endian(array, int32_t{sizeof(int64_t)});
      append_big_endian(array, map.edge_ids[edge]);
    }
    copy.start_row(2);
    copy.bytes(array);
    copy.bytes(reason);
  }
  copy.finish();
}

}  // namespace roadnet::import
