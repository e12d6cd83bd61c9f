#include "query/matching.h"

#include <cmath>

#include "api/entry.h"
#include "api/map_call.h"
#include "pg/runtime/geometry_values.h"

namespace roadnet::api {
namespace {

constexpr size_t kMostTrackPoints = 1'000'000;
constexpr size_t kMostKeptLanes = 200'000;  // about 30 MB
constexpr double kDefaultGpsError = 10;
constexpr double kLeastGpsError = 1e-9;
constexpr double kMostGpsError = 1000;

double gps_error(const pg::Arguments& arguments) {
  const double error = arguments.is_null(2) ? kDefaultGpsError : DatumGetFloat8(arguments.datum(2));
  if (error >= kLeastGpsError && error <= kMostGpsError) return error;
  throw Error(sqlstate::kInvalidParameter, concat("gps_error must be above 0 and at most ", kMostGpsError),
              "Give the usual error of a point in metres, such as 10.");
}

Lanes::Atlas take_atlas(pg::Reader& reader) {
  std::any memo = std::exchange(reader.memo(), {});
  auto* atlas = std::any_cast<Lanes::Atlas>(&memo);
  return atlas == nullptr ? Lanes::Atlas() : std::move(*atlas);
}

class MatchCall : public MapCall, public RoadShapes {
 public:
  explicit MatchCall(const pg::Arguments& call_arguments)  // it has no arguments for snapping
      : MapCall(call_arguments, call_arguments.count()),
        track{{}, lines.ruler(), gps_error(arguments)},
        lanes(lines.graph(), reader->network().turns(), *this, take_atlas(*reader)) {
    if (!arguments.is_null(1)) read(arguments.datum(1));
    match = find_match(lanes, track);
    if (match.steps.empty() && !track.fixes.empty() && pg::is_first_in_statement("no road"))
      pg::warning("no point of a track is near an open road",
                  "Check the track's SRID and that longitude comes first, or raise gps_error.", "");
  }

  Shape shape(const StoredEdge& edge) override {
    const std::span<const Point> drawn = lines.drawn(edge.id);
    if (drawn.empty()) return {std::nan(""), false, false, {}, {}};
    std::array ends{drawn.front(), drawn.back()};
    if (lines.srid() != 0 && !lines.in_degrees()) {
      const Points measured = lines.measured(ends);
      if (measured.empty()) return {std::nan(""), false, false, {}, {}};
      ends = {measured[0], measured[1]};
    }
    return {lines.length_of(edge.id), lines.is_drawn_backwards(edge),
            cursor_.id(edge.source) == lines.source_of(edge.id), ends[0], ends[1]};
  }

  void for_each_near(uint32_t fix, double reach, const NearVisitor& visit) override {
    lines.for_each_nearest(
        {drawn_[fix], track.fixes[fix].at},
        [&](const pg::LineRow& row, const Polyline::Nearest& nearest) {
          if (nearest.distance <= reach) lines.keep(row);
          return reach = visit(row.id, row.source, nearest);
        },
        reach);
  }

  Polyline::Nearest nearest(EdgeId edge, Point point) override {
    const Polyline* line = lines.line(edge);
    return line == nullptr ? Polyline::Nearest{0, kInfinity} : line->nearest(point);
  }

  Points cut(const Lane& lane, double from, double to) {
    return lines.cut_as_drawn(lane.travel.edge, lane.turned(from), lane.turned(to));
  }

  // Each geometry is freed with its row, as there may be a million.
  template <class... Columns>
  void add_row(const Match::Step& step, std::span<const Point> points, Columns... columns) {
    const Datum shape = lines.geometry(points);
    rows.add({sequence.next(), static_cast<int32_t>(step.part), lanes[step.lane].travel.edge, columns...,
              pg::Value::of(shape)});
    pfree(DatumGetPointer(shape));
  }

  // The tracks of a table mostly share their roads.
  Datum finish() {
    if (lanes.size() <= kMostKeptLanes) reader->memo() = lanes.take_atlas();
    return pg::Rows::done();
  }

  Track track;
  Lanes lanes;
  Match match;

 private:
  void read(Datum given) {
    std::vector<double> seconds;
    const int32_t srid = pg::read_track(given, drawn_, seconds);
    if (drawn_.size() > kMostTrackPoints) {
      throw Error(sqlstate::kLimitExceeded, concat("a track has more than ", kMostTrackPoints, " points"),
                  "Match it in pieces, such as one for each day.");
    }
    for (size_t i = 0; i < drawn_.size(); ++i) {
      check_interrupts_at(i);
      const bool is_finite = std::isfinite(drawn_[i].x) && std::isfinite(drawn_[i].y);
      const std::optional<Location> location = is_finite ? lines.locate(drawn_[i], srid) : std::nullopt;
      if (location) drawn_[i] = location->drawn;
      track.fixes.push_back({location ? location->measured : Point{std::nan(""), std::nan("")}, seconds[i]});
    }
  }

  GraphCursor cursor_{lines.graph()};
  Points drawn_;  // the fixes in the network's SRID
};

}  // namespace

ROADNET_FUNCTION(match_track) {
  MatchCall call(arguments);
  for (const Match::Step& step : call.match.steps) {
    const Lane& lane = call.lanes[step.lane];
    call.add_row(step, call.cut(lane, step.from, step.to), lane.is_forward);
  }
  return call.finish();
}

ROADNET_FUNCTION(match_points) {
  MatchCall call(arguments);
  place_fixes(call.lanes, call.track, call.match, [&](uint32_t fix, std::optional<MatchedFix> place) {
    if (!place) {
      constexpr auto kNull = std::nullopt;
      return call.rows.add({call.sequence.next(), kNull, kNull, kNull, kNull, kNull});
    }
    const Match::Step& step = call.match.steps[place->step];
    const Lane& lane = call.lanes[step.lane];
    const Points spot{call.cut(lane, place->fraction, place->fraction).at(0)};
    const double distance =
        call.track.ruler.distance(call.track.fixes[fix].at, call.lines.measured(spot).at(0));
    call.add_row(step, spot, lane.turned(place->fraction), distance);
  });
  return call.finish();
}

}  // namespace roadnet::api
