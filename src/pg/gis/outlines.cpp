#include "pg/gis/outlines.h"

#include <bitset>
#include <cmath>

#include "pg/gis/road_lines.h"

namespace roadnet::pg {
namespace {

// A hull takes long for each point, so many are thinned to a grid with this many cells along its diagonal.
constexpr int kOutlineCells = 40;
constexpr size_t kOutlineCorners = size_t{kOutlineCells + 1} * (kOutlineCells + 1);

Points thinned(std::span<const Point> points) {
  const Box box = box_of(points);
  const double side = std::hypot(box.high.x - box.low.x, box.high.y - box.low.y) / kOutlineCells;
  const auto cell_of = [&](double offset) {
    return offset / side > 0 ? std::min<double>(std::round(offset / side), kOutlineCells) : 0;
  };
  std::bitset<kOutlineCorners> is_taken;
  Points corners;
  for (const Point point : points) {
    const Point cell{cell_of(point.x - box.low.x), cell_of(point.y - box.low.y)};
    const auto number = static_cast<size_t>(cell.y * (kOutlineCells + 1) + cell.x);
    if (!is_taken[number]) corners.push_back({box.low.x + cell.x * side, box.low.y + cell.y * side});
    is_taken[number] = true;
  }
  return corners;
}

void draw_outline(RoadLines& lines, std::span<const EdgeId> edges,
                  const std::function<void(const Value&)>& visit) {
  Points points;
  for (const EdgeId& edge : edges) {
    check_interrupts_at(&edge - edges.data());
    std::ranges::copy(lines.drawn(edge), std::back_inserter(points));
  }
  if (points.empty()) return visit(std::nullopt);
  const bool has_many = points.size() > kOutlineCorners;
  const Datum line = lines.geometry(has_many ? thinned(points) : points);
  // The margin covers what thinning has moved, and gives an area even to edges that lie in one line.
  const std::string gis = postgis_prefix();
  for_each_row(
      concat("SELECT ", gis, "ST_Multi(", gis, "ST_Buffer(hull, ", gis, "ST_Length(", gis,
             "ST_BoundingDiagonal(hull)) / $2, 1)) FROM ", gis, "ST_ConcaveHull(", gis,
             "ST_Points($1), 0.3) AS hull"),
      std::array{Parameter{RoadLines::geometry_type(), line},
                 Parameter{FLOAT8OID, Float8GetDatum(has_many ? kOutlineCells : 200)}},
      [&](SqlRow row) { visit(Value::of(row[0], row.is_null(0))); }, Planning::kKeep);
  pfree(DatumGetPointer(line));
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
