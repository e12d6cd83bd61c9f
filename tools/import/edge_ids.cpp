#include "import/edge_ids.h"

#include <tuple>

#include "base/error.h"
#include "import/edges.h"
#include "import/rows.h"

namespace roadnet::import {
namespace {

constexpr int64_t kNoId = std::numeric_limits<int64_t>::min();

// One edge of the table.
struct Earlier {
  OsmId way;
  OsmId source;
  OsmId target;
  int64_t id;

  bool is_twin_of(const Earlier& other) const {
    return std::tie(way, source, target) == std::tie(other.way, other.source, other.target);
  }
  auto operator<=>(const Earlier&) const = default;
};

std::vector<Earlier> read_earlier(Connection& connection, const std::string& table) {
  std::vector<Earlier> edges;
  connection.for_each_row(
      concat("SELECT osm_id::bigint, source::bigint, target::bigint, id::bigint FROM ", table,
             " WHERE (osm_id, source, target, id) IS NOT NULL"),
      {}, [&](const Row& row) {
        edges.push_back({std::stoll(row[0]), std::stoll(row[1]), std::stoll(row[2]), std::stoll(row[3])});
      });
  std::ranges::sort(edges);
  return edges;
}

std::vector<EdgeIndex> successors_of(const Earlier& earlier, const Map& map) {
  std::vector<EdgeIndex> found;
  const Way* way = map.find_way(earlier.way);
  for (uint32_t i = 0; way != nullptr && i < way->edge_count; ++i) {
    const Edge& edge = map.edges[way->first_edge + i];
    if (map.node_ids[edge.source] == earlier.source && map.node_ids[edge.target] == earlier.target)
      found.push_back(way->first_edge + i);
  }
  return found;
}

std::string hex_of(std::string_view bytes) {
  std::string hex;
  for (const unsigned char byte : bytes)
    hex += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  return hex;
}

// A way that loops can join the same two nodes twice. Only their lines tell such edges apart.
void match_twins(Connection& connection, const std::string& table, const std::string& postgis,
                 const std::map<int64_t, std::vector<EdgeIndex>>& candidates, Map& map) {
  std::string ids;
  for (const auto& entry : candidates) ids += concat(ids.empty() ? "" : ",", entry.first);
  connection.for_each_row(
      concat("SELECT id::bigint, encode(", postgis, ".ST_AsEWKB(geom::", postgis,
             ".geometry, 'XDR'), 'hex') FROM ", table, " WHERE id = ANY ($1::bigint[]) ORDER BY 1"),
      {"{" + ids + "}"}, [&](const Row& row) {
        const int64_t id = std::stoll(row[0]);
        for (const EdgeIndex edge : candidates.at(id)) {
          if (map.edge_ids[edge] != kNoId || hex_of(ewkb_of(map, map.edges[edge])) != row[1]) continue;
          map.edge_ids[edge] = id;
          return;
        }
      });
}

// The highest id so far is the table's, until that edge goes. From then on a sequence of the column keeps it.
// One that the user gave the column serves too, and so stays ahead of the new edges.
void number_new_edges(Connection& connection, const std::string& table, Map& map) {
  int64_t last = connection.number("SELECT greatest(max(id)::bigint, 0) FROM " + table);
  std::string sequence = connection.value("SELECT pg_get_serial_sequence($1, 'id')", {table});
  if (!sequence.empty()) last = std::max(last, connection.number("SELECT last_value FROM " + sequence));
  if (last > std::numeric_limits<int64_t>::max() - std::ssize(map.edge_ids)) {
    throw Error(sqlstate::kLimitExceeded, concat("the ids of ", table, " leave no room for new edges"),
                concat("Remove the edge ", last, "."));
  }
  for (int64_t& id : map.edge_ids) {
    if (id == kNoId) id = ++last;
  }
  if (sequence.empty() && std::ranges::max(map.edge_ids) < last) {
    const Row made = connection.row(
        "SELECT format('%s.%I', relnamespace::regnamespace, "
        "regexp_replace(relname, '_edges$', '_edge_ids')), relowner::regrole "
        "FROM pg_class WHERE oid = $1::regclass",
        {table});
    sequence = made[0];
    connection.run("CREATE SEQUENCE " + sequence);
    connection.run(concat("ALTER SEQUENCE ", sequence, " OWNER TO ", made[1]));
    connection.run(concat("ALTER SEQUENCE ", sequence, " OWNED BY ", table, ".id"));
  }
  if (!sequence.empty()) connection.run("SELECT setval($1, $2)", {sequence, std::to_string(last)});
}

// Along a Hilbert curve through squares of about 700 m.
uint32_t place_on_curve(osmium::Location location) {
  constexpr int kBits = 16;
  uint32_t x = (static_cast<uint32_t>(location.x()) + (1U << 31)) >> kBits;
  uint32_t y = (static_cast<uint32_t>(location.y()) + (1U << 31)) >> kBits;
  uint32_t place = 0;
  for (int bit = kBits - 1; bit >= 0; --bit) {
    const uint32_t east = x >> bit & 1;
    const uint32_t north = y >> bit & 1;
    place = place << 2 | (3 * east ^ north);
    if (north == 0) std::tie(x, y) = east == 1 ? std::pair(~y, ~x) : std::pair(y, x);
  }
  return place;
}

}  // namespace

void number_edges(Map& map) {
  map.edge_ids.resize(map.edges.size());
  int64_t last = 0;
  for (const uint32_t number : ways_in_order(map, [&](const Way& way) {
         return place_on_curve(map.locations[map.edges[way.first_edge].source]);
       })) {
    const Way& way = map.ways[number];
    for (uint32_t i = 0; i < way.edge_count; ++i) map.edge_ids[way.first_edge + i] = ++last;
  }
}

void inherit_edge_ids(Connection& connection, const std::string& table, const std::string& postgis,
                      Map& map) {
  map.edge_ids.assign(map.edges.size(), kNoId);
  const std::vector<Earlier> earlier = read_earlier(connection, table);
  std::map<int64_t, std::vector<EdgeIndex>> twins;
  for (size_t i = 0; i < earlier.size(); ++i) {
    std::vector<EdgeIndex> successors = successors_of(earlier[i], map);
    const bool had_twin = (i > 0 && earlier[i - 1].is_twin_of(earlier[i])) ||
                          (i + 1 < earlier.size() && earlier[i + 1].is_twin_of(earlier[i]));
    if (successors.size() == 1 && !had_twin) {
      map.edge_ids[successors[0]] = earlier[i].id;
    } else if (!successors.empty()) {
      twins[earlier[i].id] = std::move(successors);
    }
  }
  if (!twins.empty()) match_twins(connection, table, postgis, twins, map);
  number_new_edges(connection, table, map);
}

}  // namespace roadnet::import
