// The lines of a network's edges, for the length of one call.
#pragma once

#include <unordered_map>

#include "geo/line_parts.h"
#include "geo/places.h"
#include "graph/id_map.h"
#include "pg/gis/line_source.h"
#include "pg/network/reader.h"
#include "pg/runtime/sql.h"

namespace roadnet::pg {

class RoadLines {
 public:
  // Returns how far off, in metres, a line may be and still matter.
  using NearVisitor = std::function<double(const LineRow&, const Polyline::Nearest&)>;

  explicit RoadLines(Reader& reader);

  const StoredGraph& graph() const { return graph_; }
  Ruler ruler() const { return {srid_ != 0}; }
  int32_t srid() const { return srid_; }
  bool in_degrees() const { return in_degrees_; }
  bool is_geography() const { return source_->is_geography(); }

  // Of a point or a MultiPoint; nothing in place of one that is not on the globe. One without an SRID is
  // taken to be in the network's, and so is any if the network has none.
  std::vector<std::optional<Location>> locate(Datum points) const;
  std::optional<Location> locate(Point point, int32_t srid) const;
  // Points of the network's SRID as its ruler takes them; empty if they have no place on the globe.
  Points measured(std::span<const Point> drawn) const;
  // A step in x or y that is short on the ground there.
  static double short_step(Point drawn);

  // Whether a caller that has asked for so many lines, a few at a time, had better read them all.
  bool is_quicker_to_read_all(size_t asked) const {
    return asked >= 100 + graph_.header.edge_count / (source_->is_direct() ? 8 : 50);
  }
  // These keep nothing.
  void for_each_line(const LineVisitor& visit) { source_->visit_all(visit); }
  void for_each_line(std::span<const EdgeId> ids, const LineVisitor& visit) {
    source_->visit_ids(ids, visit);
  }
  void for_each_line_in(Point low, Point high, const LineVisitor& visit) {
    source_->visit_box(low, high, visit);
  }
  // Passes over the parts of the box that do not matter. A line may come twice.
  void for_each_line_in(const Box& box, const std::function<bool(const Box&)>& matters,
                        const LineVisitor& visit) {
    source_->visit_ranked(
        box, [&](const Box& part) { return matters(part) ? 0 : kInfinity; }, 0, visit);
  }
  // Visits every line within the last reach that was returned, and some more. A line may come twice.
  void for_each_nearest(const Location& location, const NearVisitor& visit, double reach = kInfinity);
  // The same at any distance. It comes sooner to a line that is nearly the nearest, for a caller that then
  // stops.
  void for_each_nearest_roughly(const Location& location, const NearVisitor& visit);

  // What follows keeps the lines that it needs. Loading them beforehand is quicker.
  void load(std::vector<EdgeId> ids);
  void load_with_neighbours(std::span<const Stretch> stretches);
  // For a pass over many stretches: `next` are those still to come.
  void prefetch(std::span<const Stretch> next);
  void keep(const LineRow& row);
  // Empty if the edge has no line. Valid until another is loaded.
  std::span<const Point> drawn(EdgeId id);
  // Null if the edge has no line.
  const Polyline* line(EdgeId id);
  // NaN if the edge has no line.
  double length_of(EdgeId id);
  // As its row has it. The edge must have a line.
  VertexId source_of(EdgeId id) { return kept(id).source; }
  // Whether the line runs from the edge's target to its source, judged by the lines that it meets.
  bool is_drawn_backwards(const StoredEdge& edge);
  // Empty if the edge has no line.
  Points cut(const Stretch& stretch);
  Points cut_as_drawn(EdgeId id, double from, double to);
  // In degrees clockwise from north, at the start or the end of the stretch; nothing if it has no length.
  std::optional<double> heading(const Stretch& stretch, bool at_start);

  Datum geometry(std::span<const Point> points) const;
  static Oid geometry_type() { return postgis_type("geometry"); }
  double length(std::span<const Point> drawn) const;

 private:
  struct KeptLine {
    size_t first = 0;  // among the points
    size_t count = 0;
    VertexId source = 0;
    double length = -1;  // once it is known
  };

  void make_room(size_t more);
  KeptLine& kept(EdgeId id);
  Points measured_if_possible(std::span<const Point> drawn) const;
  Point metres_per_unit(const Location& location) const;
  double least_distance(Point measured, const Box& box) const;
  void offer(const LineRow& row, Point measured, const NearVisitor& visit, double& reach) const;
  bool search_flat(const Location& centre, Point measured, const NearVisitor& visit, double& reach,
                   double most);
  bool search_nearby(const Location& location, const NearVisitor& visit, double& reach);
  std::optional<EdgeId> neighbour(Vertex at, const StoredEdge& edge);

  const StoredGraph& graph_;
  GraphCursor cursor_{graph_};
  std::unique_ptr<LineSource> source_;
  int32_t srid_ = 0;
  bool in_degrees_ = false;
  IdMap numbers_{256};  // of the kept lines, by edge id
  std::vector<KeptLine> kept_;
  Points points_;
  IdMap vertex_points_;  // a point at which lines were seen to meet, by vertex
  std::unordered_map<EdgeId, Polyline> polylines_;
  size_t lone_reads_ = 0;
  bool has_all_ = false;
};

}  // namespace roadnet::pg
