// The lines of a network's edges, read from the edge table by SQL with the caller's rights.
#pragma once

#include <unordered_map>

#include "geo/line_parts.h"
#include "geo/places.h"
#include "geo/polyline.h"
#include "pg/network/reader.h"
#include "pg/runtime/sql.h"

namespace roadnet::pg {

struct NearbyEdge {
  EdgeId id;
  std::optional<VertexId> source;
  double index_distance;  // as the spatial index orders: in the SRID's units, or metres for geography
};

class RoadLines {
 public:
  explicit RoadLines(Reader& reader);

  const StoredGraph& graph() const { return graph_; }
  const std::string& postgis() const { return gis_; }
  Ruler ruler() const { return {srid_ != 0}; }
  int32_t srid() const { return srid_; }
  bool in_degrees() const { return in_degrees_; }
  bool is_geography() const { return is_geography_; }

  // Nothing for an empty point, or one that is not on the globe.
  std::optional<Location> locate(Datum point) const;
  // The nearest edges by the spatial index, whose lines are then loaded.
  std::vector<NearbyEdge> nearby(Point drawn, size_t count);

  // The edges whose lines intersect a geometry, sorted.
  std::vector<EdgeId> edges_meeting(Datum shape) const;

  void load(std::vector<EdgeId> ids);
  // Null if the edge has no line.
  const Polyline* line(EdgeId id) const;
  // Loads what is_drawn_backwards needs.
  void load_with_neighbours(std::span<const Stretch> stretches);
  // Whether the line runs from the edge's target to its source, judged by the lines that it meets.
  bool is_drawn_backwards(const StoredEdge& edge) const;
  // Empty if the edge has no line.
  Points cut(const Stretch& stretch) const;

  // In degrees clockwise from north, at the start or the end of the stretch; nothing if it has no length.
  std::optional<double> heading(const Stretch& stretch, bool at_start) const;

  Datum geometry(std::span<const Point> points, int32_t srid) const;
  Datum geometry(std::span<const Point> points) const { return geometry(points, srid_); }
  Oid geometry_type() const { return geometry_type_; }
  double length(Datum line) const;

 private:
  std::string parameter_in_own_srid() const;
  std::string coordinates_sql(const std::string& drawn) const;
  std::optional<Polyline> polyline(SqlRow row, int column) const;
  std::optional<EdgeId> neighbour(Vertex at, const StoredEdge& edge) const;

  const Definition& definition_;
  const StoredGraph& graph_;
  RunAs caller_{GetUserId()};
  std::string gis_ = postgis_prefix();
  Oid geometry_type_ = postgis_type("geometry");
  int32_t srid_ = 0;
  bool in_degrees_ = false;
  bool is_geography_ = false;
  Oid id_type_ = InvalidOid;
  Oid source_type_ = InvalidOid;
  std::string select_lines_;  // id, source, and the line drawn and measured
  std::string from_table_;
  std::string index_distance_;
  std::unordered_map<EdgeId, std::optional<Polyline>> lines_;
};

}  // namespace roadnet::pg
