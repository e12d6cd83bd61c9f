// Feeds the lines of a network to a cost surface (geo/cost_surface.h), a batch at a time. Nothing here may
// depend on how far the search went, or an isochrone would change with the other costs asked for.
#include "pg/gis/isochrones.h"

#include <cmath>
#include <map>
#include <numeric>

#include "base/monitor.h"
#include "base/prefetch.h"
#include "geo/map_grid.h"
#include "geo/wkb.h"
#include "graph/id_map.h"
#include "query/reach.h"

namespace roadnet::pg {
namespace {

constexpr double kCellMetres = 20;
constexpr double kCellsInEdge = 16;       // where there are no metres
constexpr double kFinestCell = 1.0 / 64;  // of the usual one
constexpr double kMostAspect = 8;
constexpr Vertex kSampledVertices = 64;
constexpr size_t kBatchEdges = 1 << 18;
// When one edge in so many is reached, reading the rest with them is quicker than asking for those nearby.
constexpr size_t kReadAllFrom = 3;

double mean_edge_length(RoadLines& lines) {
  const Vertex count = lines.graph().header.vertex_slots;
  GraphCursor cursor(lines.graph());
  std::vector<EdgeId> ids;
  for (uint64_t vertex = 0; vertex < count; vertex += count / kSampledVertices + 1) {
    cursor.for_each_edge(static_cast<Vertex>(vertex), [&](const HalfEdge& half, uint32_t slot) {
      ids.push_back(half.edge);
      return slot < 8;
    });
  }
  sort_without_repeats(ids);
  lines.load(ids);
  double total = 0;
  for (const EdgeId id : ids) {
    if (const Polyline* line = lines.line(id)) total += line->length();
  }
  return total > 0 && std::isfinite(total) ? total / static_cast<double>(ids.size()) : 1;
}

// How many metres a unit of the network's SRID is, near a point.
Point metres_per_unit(RoadLines& lines, Point drawn) {
  if (lines.srid() == 0 || lines.in_degrees()) return lines.ruler().scale_at(drawn);
  const double units = RoadLines::short_step(drawn);
  const auto step = [&](double x, double y) {
    const double metres =
        lines.length(std::array{drawn, Point{drawn.x + x * units, drawn.y + y * units}}) / units;
    return metres > 0 && std::isfinite(metres) ? metres : 1;
  };
  return {step(1, 0), step(0, 1)};
}

MapGrid grid_around(RoadLines& lines, Point centre, Point scale, std::optional<double> margin) {
  const double usual = lines.srid() == 0 ? mean_edge_length(lines) / kCellsInEdge : kCellMetres;
  const double width = margin ? std::max(*margin / CostSurface::kWidestMargin, usual * kFinestCell) : usual;
  return {centre, scale, width, lines.in_degrees()};
}

WayIn way_in(Cost entering, const Place& from, double to, Direction direction) {
  const Cost across = from.cost_to(to, direction);
  return across < kInfinity ? WayIn{entering, across} : WayIn{};
}

double squared_distance(Point a, Point b) { return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y); }

class Drawing {
 public:
  Drawing(RoadLines& lines, Point centre, std::optional<double> margin, const ReachedRoads& reached)
      : lines_(lines),
        direction_(reached.direction),
        scale_(metres_per_unit(lines, centre)),
        grid_(grid_around(lines, centre, scale_, margin)),
        surface_(grid_.bounds(), margin ? std::optional(*margin / grid_.cell_width()) : std::nullopt,
                 reached.origins.size()),
        ranks_(reached.entered.size() * 3 / 2),
        junctions_(reached.entered.size()) {}

  void add_origin(const Place& origin) {
    // The first has no length, for an origin from which nothing can be reached.
    for (const double end :
         {origin.fraction, std::max(origin.blocked_below, 0.0), std::min(origin.blocked_above, 1.0)}) {
      const WayIn way = way_in(0, {origin.edge, origin.fraction}, end, direction_);
      Points cells;
      append_cells(lines_.cut({origin.edge, origin.fraction, end, 0}), cells);
      if (!cells.empty() && way.entering == 0) surface_.add_reached(cells, way, {}, aspect_at(cells));
    }
  }

  void add_roads(std::span<const EnteredEdge> entered, Cost max_cost) {
    std::vector<Road> roads;
    roads.reserve(entered.size());
    for (const EnteredEdge& edge : entered) {
      check_interrupts_at(&edge - entered.data());
      const auto [from_source, from_target] = ways_into(edge);
      const Cost least = std::min(from_source.entering, from_target.entering);
      if (least == kInfinity || least > max_cost) continue;
      if (edge.is_repeat) {
        repeats_.emplace(edge.edge.id, &edge);
      } else {
        roads.push_back({least, edge.edge.id, &edge});
      }
    }
    interruptible_sort(roads, [](const Road& a, const Road& b) {
      return a.least != b.least ? a.least < b.least : a.id < b.id;
    });
    const size_t reached = roads.size();
    std::vector<EdgeId> ids;
    for (size_t i = 0; i < reached; ++i) {
      check_interrupts_at(i);
      if (i + kAhead < reached) ranks_.prefetch(roads[i + kAhead].id);
      list(roads[i].id, ids);
    }
    const bool reads_all = reached * kReadAllFrom > lines_.graph().header.edge_count;
    if (reads_all) list_open_edges(ids);

    if (reached == 0) surface_.end_reached(max_cost);
    for (size_t first = 0; first < ids.size(); first += kBatchEdges) {
      const size_t end = std::min(first + kBatchEdges, ids.size());
      const Batch batch = read(ids, first, end, reads_all && ids.size() <= kBatchEdges);
      for (size_t i = first; i < end; ++i) {
        check_interrupts_at(i);
        if (i + kAhead < end) prefetch_line(batch.line(i + kAhead - first).data());
        if (i + kAhead < end) prefetch_line(std::to_address(batch.line(i + kAhead - first).end()));
        if (i + 2 * kAhead < reached) prefetch_line(roads[i + 2 * kAhead].entered);
        if (i + kAhead < reached) prefetch_junctions(roads[i + kAhead].entered->edge);
        if (i < reached) {
          add_reached(*roads[i].entered, batch.line(i - first));
        } else {
          surface_.add_road(batch.line(i - first));
        }
        if (i + 1 == reached) surface_.end_reached(max_cost);
      }
    }
    if (!reads_all) add_surroundings();
  }

  std::vector<Polygon> area_within(Cost cost) {
    std::vector<Polygon> polygons = surface_.area_within(cost);
    for (Polygon& polygon : polygons) {
      for (Points& ring : polygon) {
        for (Point& point : ring) point = grid_.on_map(point);
      }
    }
    return polygons;
  }

 private:
  static constexpr size_t kAhead = 8;

  struct Road {
    Cost least;
    EdgeId id;
    const EnteredEdge* entered;
  };
  struct Batch {
    Points cells;
    std::vector<std::pair<size_t, size_t>> extents;

    std::span<const Point> line(size_t number) const {
      return std::span(cells).subspan(extents[number].first, extents[number].second);
    }
  };

  std::pair<WayIn, WayIn> ways_into(const EnteredEdge& entered) const {
    return {way_in(entered.at_source, {entered.edge, 0}, 1, direction_),
            way_in(entered.at_target, {entered.edge, 1}, 0, direction_)};
  }

  bool is_open(const LineRow& row) const {
    const std::optional<StoredEdge> edge = find_edge(lines_.graph(), row.id, row.source);
    return edge && std::min(edge->cost, edge->reverse_cost) < kInfinity;
  }

  void list(EdgeId id, std::vector<EdgeId>& ids) {
    if (Vertex& rank = ranks_[id]; rank == kNoVertex) {
      rank = static_cast<Vertex>(ids.size());
      ids.push_back(id);
    }
  }

  void list_open_edges(std::vector<EdgeId>& ids) {
    GraphCursor cursor(lines_.graph());
    for (Vertex vertex = 0; vertex < lines_.graph().header.vertex_slots; ++vertex) {
      check_interrupts_at(vertex);
      cursor.prefetch_after(vertex);
      cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
        if (half.other >= vertex && (half.out < kInfinity || half.in < kInfinity)) list(half.edge, ids);
      });
    }
  }

  void append_cells(std::span<const Point> drawn, Points& cells) const {
    grid_.append_in_cells(drawn, cells);
    if (drawn.size() == 1) cells.push_back(cells.back());
  }

  // In degrees, cells narrow towards the pole. The limits keep a line there from being split without end.
  double aspect_at(std::span<const Point> cells) const {
    const Point middle = grid_.on_map({0, std::midpoint(cells.front().y, cells.back().y)});
    const Point scale = lines_.in_degrees() ? lines_.ruler().scale_at(middle) : scale_;
    return std::clamp(grid_.aspect(scale), 1 / kMostAspect, kMostAspect);
  }

  void prefetch_junctions(const StoredEdge& edge) const {
    junctions_.prefetch(edge.source);
    junctions_.prefetch(edge.target);
  }

  Batch read(std::span<const EdgeId> ids, size_t first, size_t end, bool by_scan) {
    Batch batch;
    reserve_large(batch.cells, 8 * (end - first));
    batch.extents.resize(end - first);
    const auto take = [&](const LineRow& row) {
      ranks_.prefetch(static_cast<EdgeId>(static_cast<uint64_t>(row.id) + kAhead));  // ids tend to rise
      const Vertex rank = ranks_.find(row.id);
      if (rank == kNoVertex) return;
      const size_t start = batch.cells.size();
      append_cells(row.drawn, batch.cells);
      batch.extents.at(rank - first) = {start, batch.cells.size() - start};
    };
    by_scan ? lines_.for_each_line(take) : lines_.for_each_line(ids.subspan(first, end - first), take);
    return batch;
  }

  void add_reached(const EnteredEdge& entered, std::span<const Point> line) {
    if (line.empty()) return;
    if (!std::ranges::all_of(line, MapGrid::is_in_range)) {
      throw Error(sqlstate::kLimitExceeded, concat("edge ", entered.edge.id, " is too far off to be drawn"),
                  "Check the coordinates of its line.");
    }
    const bool is_backwards = is_drawn_backwards(entered.edge, line);
    const auto add = [&](const EnteredEdge& ways) {
      auto [from_start, from_end] = ways_into(ways);
      if (is_backwards) std::swap(from_start, from_end);
      if (!ways.meeting && !ways.is_repeat)
        return surface_.add_reached(line, from_start, from_end, aspect_at(line));
      surface_.add_later(line, from_start, from_end, aspect_at(line),
                         is_backwards && ways.meeting ? 1 - *ways.meeting : ways.meeting);
    };
    add(entered);
    for (auto [repeat, end] = repeats_.equal_range(entered.edge.id); repeat != end; ++repeat)
      add(*repeat->second);
  }

  void add_surroundings() {
    Points cells;
    for (const Box& box : surface_.surroundings()) {
      lines_.for_each_line_in(grid_.on_map(box.low), grid_.on_map(box.high), [&](const LineRow& row) {
        if (ranks_.find(row.id) != kNoVertex) return;
        cells.clear();
        append_cells(row.drawn, cells);
        if (!surface_.has_roads_around(cells) && is_open(row)) surface_.add_road(cells);
      });
    }
  }

  // A cheaper road has nearly always shown where one end is, which saves reading the neighbours' lines.
  bool is_drawn_backwards(const StoredEdge& edge, std::span<const Point> line) {
    double as_drawn = 0;
    double backwards = 0;
    for (const Vertex end : {edge.source, edge.target}) {
      const Vertex number = junctions_.find(end);
      if (number == kNoVertex) continue;
      as_drawn += squared_distance(junction_points_[number], end == edge.source ? line.front() : line.back());
      backwards +=
          squared_distance(junction_points_[number], end == edge.source ? line.back() : line.front());
    }
    bool is_backwards = backwards < as_drawn;
    if (edge.source == edge.target) {
      is_backwards = false;
    } else if (16 * std::min(as_drawn, backwards) >= std::max(as_drawn, backwards)) {
      is_backwards = lines_.is_drawn_backwards(edge);
    }
    for (const Vertex end : {edge.source, edge.target}) {
      Vertex& number = junctions_[end];
      if (number != kNoVertex) continue;
      number = static_cast<Vertex>(junction_points_.size());
      junction_points_.push_back((end == edge.source) != is_backwards ? line.front() : line.back());
    }
    return is_backwards;
  }

  RoadLines& lines_;
  Direction direction_;
  Point scale_;  // at the centre
  MapGrid grid_;
  CostSurface surface_;
  IdMap ranks_;      // of the edges that are read by their ids
  IdMap junctions_;  // places in junction_points_
  Points junction_points_;
  std::multimap<EdgeId, const EnteredEdge*> repeats_;
};

}  // namespace

void draw_isochrones(RoadLines& lines, ReachedRoads reached, std::span<const Cost> max_costs,
                     std::optional<double> margin, const std::function<void(Cost, Datum)>& visit) {
  std::vector<Stretch> spots;
  const std::vector<Place> places = places_of(reached.origins);
  spots.reserve(places.size());
  for (const Place& place : places) spots.push_back({place.edge, place.fraction, place.fraction, 0});
  if (max_costs.empty() || spots.empty()) return;
  lines.load_with_neighbours(spots);

  Drawing drawing(lines, lines.cut(spots[0]).at(0), margin, reached);
  for (const Place& place : places) {
    check_interrupts();
    drawing.add_origin(place);
  }
  drawing.add_roads(std::exchange(reached.entered, {}), max_costs.back());

  const std::string from_wkb = concat("SELECT ", postgis_prefix(), "ST_GeomFromEWKB($1)");
  for (const Cost max_cost : max_costs) {
    const std::vector<std::byte> wkb = write_polygons_wkb(drawing.area_within(max_cost), lines.srid());
    text* bytes = call([&] {
      return cstring_to_text_with_len(reinterpret_cast<const char*>(wkb.data()),
                                      static_cast<int>(wkb.size()));
    });
    for_each_row(
        from_wkb, std::array{Parameter{BYTEAOID, PointerGetDatum(bytes)}},
        [&](SqlRow row) { visit(max_cost, row[0]); }, Planning::kKeep);
    pfree(bytes);
  }
}

}  // namespace roadnet::pg
