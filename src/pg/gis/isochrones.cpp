// An isochrone is the roads reached, widened by a margin, with holes the size of a block filled in. Each is
// the one before it, a little swollen, joined with its own new roads, so they nest whatever the rounding.
// They are drawn in a plane around the origin whose unit is the margin.
#include "pg/gis/isochrones.h"

#include <cmath>
#include <set>

#include "base/monitor.h"
#include "query/reach.h"

extern "C" {
#include <utils/datum.h>
}

namespace roadnet::pg {
namespace {

double default_margin(RoadLines& lines, std::span<const Stretch> stretches) {
  double total = 0;
  for (const Stretch& stretch : stretches) {
    if (const Polyline* line = lines.line(stretch.edge.id)) total += line->length();
  }
  const double mean = total > 0 ? total / static_cast<double>(stretches.size()) : 1;
  return lines.srid() == 0 ? mean / 4 : std::clamp(mean / 2, 25.0, 200.0);
}

// How many metres a unit of the network's SRID is, near a point.
Point metres_per_unit(RoadLines& lines, Point drawn) {
  if (lines.srid() == 0 || lines.in_degrees()) return lines.ruler().scale_at(drawn);
  const auto step = [&](double x, double y) {
    return lines.length(lines.geometry(std::array{drawn, Point{drawn.x + x, drawn.y + y}}));
  };
  return {step(1, 0), step(0, 1)};
}

std::string polygon_sql(const std::string& gis, int32_t srid) {
  return concat("WITH widened AS (SELECT ", gis, "ST_Union(shape) AS shape FROM (SELECT ", gis, "ST_Buffer(",
                gis, "ST_Simplify(road, 0.2, true), 1, 2) FROM unnest($1) road UNION ALL SELECT ", gis,
                "ST_Buffer($2, 0.01, 'join=mitre')) parts (shape)),", " filled AS (SELECT ", gis,
                "ST_MakePolygon(", gis, "ST_ExteriorRing(part.geom), ARRAY(SELECT ", gis,
                "ST_ExteriorRing(ring.geom) FROM ", gis,
                "ST_DumpRings(part.geom) ring WHERE ring.path[1] > 0 AND ", gis,
                "ST_Area(ring.geom) > 36)) AS shape FROM widened, ", gis, "ST_Dump(shape) part),",
                " whole AS MATERIALIZED (SELECT ", gis, "ST_Union(shape) AS shape FROM filled)",
                " SELECT shape, ", gis, "ST_Multi(", gis, "ST_CollectionExtract(", gis, "ST_MakeValid(", gis,
                "ST_SetSRID(", gis, "ST_Affine(shape, $3, 0, 0, $4, $5, $6), ", srid, ")), 3)) FROM whole");
}

}  // namespace

void draw_isochrones(Network& network, RoadLines& lines, const Place& origin, Direction direction,
                     std::span<const Cost> max_costs, std::optional<double> margin,
                     const std::function<void(Cost, Datum)>& visit) {
  if (max_costs.empty()) return;
  const std::vector<EnteredEdge> entered =
      entered_edges(network, std::array{Stop{kNoVertex, {origin}}}, direction, max_costs.back());
  const std::vector<Stretch> all = stretches_within(entered, {origin}, direction, max_costs.back());
  lines.load_with_neighbours(all);

  const Point centre = lines.cut({origin.edge, origin.fraction, origin.fraction, 0}).at(0);
  const Point scale = metres_per_unit(lines, centre);
  const double metres = margin ? *margin : default_margin(lines, all);
  const Point unit{metres / scale.x, metres / scale.y};

  MemoryContext outer = CurrentMemoryContext;
  const Oid array_type = call([&] { return get_array_type(lines.geometry_type()); });
  Datum before = lines.geometry(std::array{Point{0, 0}}, 0);
  std::set<EdgeId> drawn_whole;
  for (const Cost max_cost : max_costs) {
    std::vector<Datum> roads{lines.geometry(std::array{Point{0, 0}}, 0)};
    for (const Stretch& stretch : stretches_within(entered, {origin}, direction, max_cost)) {
      check_interrupts();
      const bool is_whole = std::abs(stretch.to - stretch.from) == 1;
      if (is_whole && !drawn_whole.insert(stretch.edge.id).second) continue;
      Points points = lines.cut(stretch);
      for (Point& point : points) {
        const Point offset = Ruler{lines.in_degrees()}.offset(centre, point);
        point = {offset.x / unit.x, offset.y / unit.y};
      }
      if (!points.empty()) roads.push_back(lines.geometry(points, 0));
    }
    const Datum array = call([&] {
      return PointerGetDatum(construct_array(roads.data(), static_cast<int>(roads.size()),
                                             lines.geometry_type(), -1, false, TYPALIGN_DOUBLE));
    });
    const auto number = [](double value) { return Parameter{FLOAT8OID, Float8GetDatum(value)}; };
    for_each_row(
        polygon_sql(lines.postgis(), lines.srid()),
        std::array{Parameter{array_type, array}, Parameter{lines.geometry_type(), before}, number(unit.x),
                   number(unit.y), number(centre.x), number(centre.y)},
        [&](SqlRow row) {
          if (row.is_null(0) || row.is_null(1)) return;
          visit(max_cost, row[1]);
          MemoryContextSwitchTo(outer);
          before = call([&] { return datumCopy(row[0], false, -1); });
        },
        Plan::kKeep);
  }
}

}  // namespace roadnet::pg
