#include "pg/gis/outlines.h"

#include <bitset>
#include <cmath>

#include "pg/gis/road_lines.h"

namespace roadnet::pg {
namespace {

// A hull takes long for each point, so the lines are thinned to a grid with this many cells along its
// diagonal.
constexpr int kOutlineCells = 40;

void draw_outline(RoadLines& lines, std::span<const EdgeId> edges,
                  const std::function<void(const Value&)>& visit) {
  Box box = kNoBox;
  for (const EdgeId& edge : edges) {
    check_interrupts_at(&edge - edges.data());
    if (const std::span<const Point> line = lines.drawn(edge); !line.empty()) box = joined(box, box_of(line));
  }
  const double side = std::hypot(box.high.x - box.low.x, box.high.y - box.low.y) / kOutlineCells;
  if (!std::isfinite(side)) return visit(std::nullopt);
  const auto cell_of = [&](double offset) { return offset > 0 ? std::round(offset / side) : 0; };
  std::bitset<size_t{kOutlineCells + 1} * (kOutlineCells + 1)> is_taken;
  Points thinned;
  for (const EdgeId& edge : edges) {
    check_interrupts_at(&edge - edges.data());
    for (const Point point : lines.drawn(edge)) {
      const Point cell{std::min<double>(cell_of(point.x - box.low.x), kOutlineCells),
                       std::min<double>(cell_of(point.y - box.low.y), kOutlineCells)};
      const auto number = static_cast<size_t>(cell.y * (kOutlineCells + 1) + cell.x);
      if (!is_taken[number]) thinned.push_back({box.low.x + cell.x * side, box.low.y + cell.y * side});
      is_taken[number] = true;
    }
  }
  // The margin covers what thinning has moved, and gives an area even to edges that lie in one line.
  const std::string gis = postgis_prefix();
  const Datum points = lines.geometry(thinned);
  for_each_row(
      concat("SELECT ", gis, "ST_Multi(", gis, "ST_Buffer(", gis, "ST_ConcaveHull(", gis,
             "ST_Points($1), 0.3), $2, 2))"),
      std::array{Parameter{RoadLines::geometry_type(), points},
                 Parameter{FLOAT8OID, Float8GetDatum(0.8 * side)}},
      [&](SqlRow row) { visit(Value::of(row[0], row.is_null(0))); }, Planning::kKeep);
  pfree(DatumGetPointer(points));
}

}  // namespace

void for_each_outline(Reader& reader, Grouped<EdgeId> groups,
                      const std::function<void(uint32_t, const Value&)>& visit) {
  if (const TurnGraph* turns = reader.network().turns()) {
    notice("with turns, the vertices counted are directions of edges, and the edges counted are turns");
    StateMap states(*turns);
    for (EdgeId& arc : groups.values) {
      check_interrupts();
      arc = states.edge_at(head_of_arc(arc));
    }
  }
  std::optional<RoadLines> lines;
  if (reader.definition().has(Role::kGeometry)) lines.emplace(reader).load(groups.values);
  for (uint32_t group = 0; group < groups.size(); ++group) {
    const auto take = [&](const Value& outline) { visit(group, outline); };
    lines ? draw_outline(*lines, groups[group], take) : take(std::nullopt);
  }
}

}  // namespace roadnet::pg
