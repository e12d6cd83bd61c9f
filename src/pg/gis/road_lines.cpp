// Near a point the map is as good as flat, and the index is searched with a scale for x and one for y.
// Further off, and near the poles, that would have to allow so much that it read most of the table. There
// each box gets a bound of its own, on the sphere.
#include "pg/gis/road_lines.h"

#include <cmath>

#include "base/monitor.h"
#include "geo/sphere.h"
#include "pg/runtime/geometry_values.h"

namespace roadnet::pg {
namespace {

constexpr double kNearby = 10'000;  // metres
constexpr double kPolarLatitude = 85;
constexpr double kHugeCoordinate = 1e8;  // an index's floats are too coarse for distances from there
constexpr Box kEverywhere{{-1e300, -1e300}, {1e300, 1e300}};

bool is_huge(Point point) { return std::max(std::abs(point.x), std::abs(point.y)) > kHugeCoordinate; }

// A unit of a projection, or of longitude, is not as long further off as it is at the point itself.
double least_share_of_scale(double reach, Point measured, bool in_degrees) {
  constexpr double kMetresPerDegree = 100'000;
  if (!in_degrees) return reach <= kNearby ? 0.95 : 0.5;
  const Ruler globe{true};
  return 0.99 * globe.scale_at({0, std::min(std::abs(measured.y) + reach / kMetresPerDegree, 90.0)}).x /
         globe.scale_at(measured).x;
}

}  // namespace

RoadLines::RoadLines(Reader& reader) : graph_(reader.network().roads()) {
  const Definition& definition = reader.edges();
  if (!definition.has(Role::kGeometry)) {
    throw Error(sqlstate::kWrongState, concat("network \"", definition.name, "\" has no geometry"),
                "Route between vertex ids, or create the network on a table with a geometry column.");
  }
  source_ = lines_from_pages(definition);
  if (!source_) source_ = lines_by_query(definition, graph_.header.edge_count);
  srid_ = source_->srid();
  in_degrees_ = is_in_degrees(srid_);
}

Points RoadLines::measured(std::span<const Point> drawn) const {
  return srid_ == 0 || in_degrees_ ? Points(drawn.begin(), drawn.end()) : transformed(drawn, srid_, kLonLat);
}

Points RoadLines::measured_if_possible(std::span<const Point> drawn) const {
  return srid_ == 0 || in_degrees_ ? measured(drawn) : transformed_if_possible(drawn, srid_, kLonLat);
}

std::optional<Location> RoadLines::locate(Point point, int32_t srid) const {
  if (srid == kLonLat && std::abs(point.y) > 90) return std::nullopt;
  const Points drawn = srid == 0 || srid_ == 0 || srid == srid_
                           ? Points{point}
                           : transformed_if_possible({&point, 1}, srid, srid_);
  const Points on_globe = measured_if_possible(drawn);
  if (on_globe.empty() || (srid_ != 0 && std::abs(on_globe[0].y) > 90)) return std::nullopt;
  return Location{drawn[0], on_globe[0]};
}

std::vector<std::optional<Location>> RoadLines::locate(Datum points) const {
  Points given;
  const int32_t srid = read_points(points, given);
  std::vector<std::optional<Location>> locations;
  for (const Point point : given) {
    check_interrupts();
    locations.push_back(locate(point, srid));
  }
  return locations;
}

// A unit is mostly a metre or a foot, but may be a grad or a radian. Only then are both coordinates small.
double RoadLines::short_step(Point drawn) {
  return std::abs(drawn.x) <= 400 && std::abs(drawn.y) <= 100 ? 0x1p-10 : 1;
}

// Where the axes are not at right angles on the ground, both count for less.
Point RoadLines::metres_per_unit(const Location& location) const {
  if (srid_ == 0 || in_degrees_) return ruler().scale_at(location.measured);
  const Point at = location.drawn;
  const double units = short_step(at);
  const Points steps = measured_if_possible(std::array{Point{at.x + units, at.y}, Point{at.x, at.y + units}});
  if (steps.empty()) return {0, 0};
  const Point scale = ruler().scale_at(location.measured);
  const auto in_metres = [&](Point to) {
    const Point step = ruler().offset(location.measured, to);
    return Point{step.x * scale.x / units, step.y * scale.y / units};
  };
  const Point x = in_metres(steps[0]);
  const Point y = in_metres(steps[1]);
  const Point lengths{std::hypot(x.x, x.y), std::hypot(y.x, y.y)};
  if (!(lengths.x * lengths.y > 0)) return {0, 0};
  const double skew = std::sqrt(std::max(0.0, 1 - std::abs(x.x * y.x + x.y * y.y) / (lengths.x * lengths.y)));
  return {lengths.x * skew, lengths.y * skew};
}

double RoadLines::least_distance(Point measured_point, const Box& box) const {
  if (srid_ == 0) {
    return ruler().distance(measured_point, {std::clamp(measured_point.x, box.low.x, box.high.x),
                                             std::clamp(measured_point.y, box.low.y, box.high.y)});
  }
  if (in_degrees_) return least_by_ruler(sphere_distance(measured_point, box));
  // A projection bends a box, but a small one stays within a circle a little wider than its corners.
  constexpr double kWidestRadius = 500'000;
  const std::array corners = box.corners();
  const Points points =
      is_huge(box.low) || is_huge(box.high)
          ? Points()
          : measured_if_possible(std::array{box.centre(), corners[0], corners[1], corners[2], corners[3]});
  double radius = points.empty() ? kInfinity : 0;
  for (const Point point : points) radius = std::max(radius, sphere_distance(points[0], point));
  if (radius > kWidestRadius) return 0;
  return least_by_ruler(std::max(0.0, sphere_distance(measured_point, points[0]) - 1.05 * radius));
}

void RoadLines::offer(const LineRow& row, Point measured_point, const NearVisitor& visit,
                      double& reach) const {
  const Points moved = srid_ == 0 || in_degrees_ ? Points() : measured(row.drawn);
  if (moved.empty() && srid_ != 0 && !in_degrees_) return;
  reach = visit(row, nearest_on(moved.empty() ? row.drawn : moved, measured_point, ruler()));
}

// Looks no further than `most`. False if the map has no scale there.
bool RoadLines::search_flat(const Location& centre, Point measured_point, const NearVisitor& visit,
                            double& reach, double most) {
  const Point scale = metres_per_unit(centre);
  if (!(std::min(scale.x, scale.y) > 0) || is_huge(centre.drawn)) return false;
  const auto widened = [&] {
    const double wanted = std::min(reach, most);
    return srid_ == 0 ? wanted : wanted / least_share_of_scale(wanted, centre.measured, in_degrees_);
  };
  double scaled_reach = widened();
  source_->visit_near(centre.drawn, scale, scaled_reach, [&](const LineRow& row) {
    const double before = reach;
    offer(row, measured_point, visit, reach);
    if (reach != before) scaled_reach = widened();
  });
  return true;
}

// False if lines within reach may be left.
bool RoadLines::search_nearby(const Location& location, const NearVisitor& visit, double& reach) {
  const Point at = location.measured;
  if (srid_ == 0) return search_flat(location, at, visit, reach, kInfinity);
  const double first_reach = reach;
  if (std::abs(at.y) > kPolarLatitude || !search_flat(location, at, visit, reach, kNearby)) return false;
  // The index does not know that the map wraps round, nor that some maps count longitudes from 0 to 360.
  if (in_degrees_ && reach == first_reach && !is_geography()) {
    const double usual = std::remainder(at.x, 360);
    for (const Point same : {Point{usual, at.y}, Point{usual + 360, at.y}}) {
      if (std::abs(same.x - at.x) > 180 && same.x <= 360)
        search_flat({same, same}, at, visit, reach, kNearby);
    }
  }
  const Point across{at.x > 0 ? -180.0 : 180.0, at.y};
  if (ruler().distance(at, across) < std::min(reach, kNearby)) {
    const std::optional<Location> seam = locate(across, in_degrees_ ? srid_ : kLonLat);
    if (seam && !search_flat(*seam, at, visit, reach, kNearby)) return false;
  }
  return reach <= kNearby;
}

void RoadLines::for_each_nearest(const Location& location, const NearVisitor& visit, double reach) {
  if (search_nearby(location, visit, reach)) return;
  source_->visit_ranked(
      kEverywhere, [&](const Box& box) { return least_distance(location.measured, box); }, reach,
      [&](const LineRow& row) { offer(row, location.measured, visit, reach); });
}

void RoadLines::for_each_nearest_roughly(const Location& location, const NearVisitor& visit) {
  double reach = kInfinity;
  if (is_geography() || !search_flat(location, location.measured, visit, reach, kInfinity))
    for_each_nearest(location, visit);
}

void RoadLines::keep(const LineRow& row) {
  numbers_.prefetch(static_cast<EdgeId>(static_cast<uint64_t>(row.id) + 8));  // in a scan, ids tend to rise
  Vertex& number = numbers_[row.id];
  if (number == kNoVertex) {
    number = static_cast<Vertex>(kept_.size());
    kept_.emplace_back();
  }
  if (kept_[number].count > 0) return;
  kept_[number] = {points_.size(), row.drawn.size(), row.source};
  points_.insert(points_.end(), row.drawn.begin(), row.drawn.end());
}

void RoadLines::make_room(size_t more) {
  vertex_points_ = IdMap(more);
  kept_.reserve(kept_.size() + more);
  reserve_large(points_, points_.size() + 6 * more);
}

void RoadLines::prefetch(std::span<const Stretch> next) {
  constexpr size_t kAhead = 4;
  if (next.size() <= 3 * kAhead) return;
  const StoredEdge& last = next[3 * kAhead].edge;
  numbers_.prefetch(last.id);
  vertex_points_.prefetch(last.source);
  vertex_points_.prefetch(last.target);
  if (const Vertex number = numbers_.find(next[2 * kAhead].edge.id); number != kNoVertex)
    prefetch_line(&kept_[number]);
  if (const Vertex number = numbers_.find(next[kAhead].edge.id); number != kNoVertex) {
    prefetch_line(points_.data() + kept_[number].first);
    prefetch_line(points_.data() + kept_[number].first + kept_[number].count);
  }
}

void RoadLines::load(std::vector<EdgeId> ids) {
  constexpr size_t kAhead = 8;
  constexpr size_t kMany = 4096;
  if (ids.size() > std::max(kMany, kept_.size())) make_room(ids.size());
  size_t missing = 0;
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i + kAhead < ids.size()) numbers_.prefetch(ids[i + kAhead]);
    Vertex& number = numbers_[ids[i]];
    if (number != kNoVertex) continue;
    number = static_cast<Vertex>(kept_.size());
    kept_.emplace_back();
    ids[missing++] = ids[i];
  }
  ids.resize(missing);
  if (!ids.empty()) source_->visit_ids(ids, [&](const LineRow& row) { keep(row); });
}

// A caller that cannot know its lines beforehand gets them all, once single reads have taken as long as that.
RoadLines::KeptLine& RoadLines::kept(EdgeId id) {
  if (const Vertex number = numbers_.find(id); number != kNoVertex) return kept_[number];
  if (is_quicker_to_read_all(++lone_reads_) && !std::exchange(has_all_, true))
    source_->visit_all([&](const LineRow& row) { keep(row); });
  load({id});
  return kept_[numbers_.find(id)];
}

std::span<const Point> RoadLines::drawn(EdgeId id) {
  const KeptLine& found = kept(id);
  return std::span(points_).subspan(found.first, found.count);
}

const Polyline* RoadLines::line(EdgeId id) {
  if (const auto found = polylines_.find(id); found != polylines_.end()) return &found->second;
  const std::span<const Point> points = drawn(id);
  Points on_globe = measured(points);
  if (on_globe.empty()) return nullptr;
  return &polylines_.try_emplace(id, Points(points.begin(), points.end()), std::move(on_globe), ruler())
              .first->second;
}

double RoadLines::length_of(EdgeId id) {
  KeptLine& found = kept(id);
  if (found.length < 0) found.length = found.count == 0 ? std::nan("") : length(drawn(id));
  return found.length;
}

// An edge between the same two vertices could not tell the ends apart.
std::optional<EdgeId> RoadLines::neighbour(Vertex at, const StoredEdge& edge) {
  const Vertex far_end = at == edge.source ? edge.target : edge.source;
  std::optional<EdgeId> found;
  cursor_.for_each_edge(at, [&](const HalfEdge& half, uint32_t) {
    if (half.other != far_end) found = EdgeId{half.edge};
    return !found;
  });
  return found;
}

void RoadLines::load_with_neighbours(std::span<const Stretch> stretches) {
  std::vector<EdgeId> ids;
  for (const Stretch& stretch : stretches) {
    const StoredEdge& edge = stretch.edge;
    check_interrupts_at(ids.size());
    ids.push_back(edge.id);
    if (source_->is_direct()) continue;
    for (const Vertex end : {edge.source, edge.target}) ids.push_back(neighbour(end, edge).value_or(edge.id));
  }
  load(std::move(ids));
}

bool RoadLines::is_drawn_backwards(const StoredEdge& edge) {
  const KeptLine own = kept(edge.id);
  if (own.count == 0 || edge.source == edge.target) return false;
  const std::array<size_t, 2> own_ends{own.first, own.first + own.count - 1};
  const Point first = points_[own_ends[0]];
  const Point last = points_[own_ends[1]];
  const auto settle = [&](bool backwards) {
    vertex_points_[edge.source] = static_cast<Vertex>(own_ends.at(backwards ? 1 : 0));
    vertex_points_[edge.target] = static_cast<Vertex>(own_ends.at(backwards ? 0 : 1));
    return backwards;
  };
  for (const Vertex end : {edge.source, edge.target}) {
    const Vertex known = vertex_points_.find(end);
    if (known == kNoVertex || (points_[known] == first) == (points_[known] == last)) continue;
    return settle((points_[known] == first) != (end == edge.source));
  }

  const Ruler plain{in_degrees_};
  double as_drawn = 0;
  double backwards = 0;
  for (const Vertex end : {edge.source, edge.target}) {
    const std::optional<EdgeId> id = neighbour(end, edge);
    const std::span<const Point> other = id ? drawn(*id) : std::span<const Point>();
    if (other.empty()) continue;
    const auto gap = [&](Point point) {
      return std::min(plain.distance(point, other.front()), plain.distance(point, other.back()));
    };
    as_drawn += gap(end == edge.source ? first : last);
    backwards += gap(end == edge.source ? last : first);
  }
  if (as_drawn == backwards) return cursor_.id(edge.source) != own.source;
  return std::min(as_drawn, backwards) == 0 ? settle(backwards < as_drawn) : backwards < as_drawn;
}

Points RoadLines::cut(const Stretch& stretch) {
  if (is_drawn_backwards(stretch.edge))
    return cut_as_drawn(stretch.edge.id, 1 - stretch.from, 1 - stretch.to);
  return cut_as_drawn(stretch.edge.id, stretch.from, stretch.to);
}

Points RoadLines::cut_as_drawn(EdgeId id, double from, double to) {
  if (const std::span<const Point> points = drawn(id); std::abs(to - from) == 1 && points.size() > 1)
    return from == 0 ? Points(points.begin(), points.end()) : Points(points.rbegin(), points.rend());
  const Polyline* whole = line(id);
  return whole == nullptr ? Points() : whole->cut(from, to);
}

std::optional<double> RoadLines::heading(const Stretch& stretch, bool at_start) {
  const Polyline* whole = line(stretch.edge.id);
  if (whole == nullptr) return std::nullopt;
  const bool as_drawn = (stretch.from < stretch.to) != is_drawn_backwards(stretch.edge);
  const std::optional<double> away = whole->heading_from(as_drawn == at_start);
  return at_start || !away ? away : *away + 180;
}

Datum RoadLines::geometry(std::span<const Point> points) const { return make_geometry(points, srid_); }

double RoadLines::length(std::span<const Point> drawn) const {
  return srid_ == 0 || in_degrees_ ? ruler().length(drawn) : ruler().length(measured(drawn));
}

}  // namespace roadnet::pg
