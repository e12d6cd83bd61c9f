#include <cmath>

#include "api/entry.h"
#include "pg/gis/road_lines.h"
#include "pg/runtime/rows.h"
#include "query/passages.h"

namespace roadnet::api {
namespace {

constexpr Vertex kJunctionsPerBatch = 1 << 15;

struct Turn {
  EdgeId from;
  EdgeId to;
  std::optional<double> angle;
};

// A loop meets its junction twice. Its turns come once, the straightest, as the costs of two rows would add
// up.
std::vector<Turn> turns_at(Junctions& junctions, Vertex junction, pg::RoadLines* lines) {
  const auto heading = [&](const Travel& travel, bool at_start) {
    return lines == nullptr ? std::nullopt : lines->heading(stretch_of(junctions, travel), at_start);
  };
  const std::span<const Travel> exits = junctions.exits(junction);
  std::vector<std::optional<double>> leaving;
  for (const Travel& exit : exits) leaving.push_back(heading(exit, true));
  std::vector<Turn> turns;
  for (const Travel& arrival : junctions.arrivals(junction)) {
    const std::optional<double> coming = heading(arrival, false);
    for (size_t i = 0; i < exits.size(); ++i) {
      Turn& turn = turns.emplace_back(Turn{arrival.edge, exits[i].edge, std::nullopt});
      if (const std::optional<double>& going = leaving[i]; coming && going)
        turn.angle = turn_angle(*coming, *going);
    }
  }
  std::ranges::sort(turns, {}, [](const Turn& turn) {
    return std::tuple(turn.from, turn.to, std::abs(turn.angle.value_or(0)));
  });
  turns.erase(
      std::ranges::unique(turns, {}, [](const Turn& turn) { return std::pair(turn.from, turn.to); }).begin(),
      turns.end());
  return turns;
}

}  // namespace

ROADNET_FUNCTION(junction_turns) {
  const auto reader = pg::Reader::open(arguments.network());
  const StoredGraph& roads = reader->network().roads();
  pg::Rows rows(arguments);
  Junctions junctions(roads);
  for (Vertex first = 0; first < roads.header.vertex_slots && rows.wanted() > 0;
       first += kJunctionsPerBatch) {
    const Vertex end = std::min(first + kJunctionsPerBatch, roads.header.vertex_slots);
    std::optional<pg::RoadLines> lines;
    if (reader->definition().has(pg::Role::kGeometry)) {
      std::vector<Stretch> around;
      for (Vertex junction = first; junction < end; ++junction) {
        junctions.cursor().for_each_edge(junction, [&](const HalfEdge& half, uint32_t) {
          around.push_back({{half.edge, junction, half.other, half.out, half.in}, 0, 1, 0});
        });
      }
      lines.emplace(*reader).load_with_neighbours(around);
    }
    for (Vertex junction = first; junction < end; ++junction) {
      const VertexId id = junctions.cursor().id(junction);
      for (const Turn& turn : turns_at(junctions, junction, lines ? &*lines : nullptr))
        rows.add({turn.from, id, turn.to, turn.angle});
    }
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
