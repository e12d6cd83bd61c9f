#pragma once

#include "pg/gis/avoided_area.h"
#include "pg/gis/snapping.h"
#include "query/legs.h"

namespace roadnet::pg {

struct RouteStep {
  EdgeId edge;
  Cost cost;
  uint32_t leg;
  size_t first;  // among the route's points, which are none if the edge has no line
  size_t end;
};

// A route on the map. Each step's line is turned and trimmed.
struct DrawnRoute {
  std::vector<RouteStep> steps;
  Points points;

  std::span<const Point> line_of(const RouteStep& step) const {
    return std::span(points).subspan(step.first, step.end - step.first);
  }
  Cost cost() const;
  // Of these steps together, with at least two points if there is any.
  Points line(size_t first_step, size_t end_step) const;
};

struct FoundRoute {
  std::vector<Stop> stops;
  std::vector<Leg> legs;
};

// How a route is searched, and where it may stop.
struct RouteRules {
  std::function<std::vector<std::optional<Leg>>(std::span<const Stop>)> legs;
  std::function<void(Stop&)> confine;  // removes the places that cannot be used
  Snapper::EdgeTest is_clear;          // whether a point that then has none may move to an edge
  const char* why_unusable;
  const char* hint_if_unusable = "Move it, or let it move further by raising roadnet.island_reach.";
  const char* hint_if_no_route =
      "roadnet.diagnose shows islands and one-way traps; roadnet.island_reach lets a point move further to "
      "leave one.";
};

// Once in a statement.
void warn_of_no_route(const std::string& message, const std::string& hint);

// `area` may be null.
RouteRules rules_of(Router& router, AvoidedArea* area);

// What the rules leave of a landing, or else a clear one nearby. Nothing, with a WARNING, if there is none.
std::optional<Stop> usable_stop(const RouteRules& rules, Snapper& snapper,
                                const std::optional<Location>& location, const Landing& landing,
                                size_t number);

// The route through the points in order. It moves a point off an island only if it has to. Nothing, with a
// WARNING, if a leg has none.
std::optional<FoundRoute> find_route(const RouteRules& rules, Snapper& snapper,
                                     std::span<const std::optional<Location>> locations);
inline std::optional<FoundRoute> find_route(Router& router, Snapper& snapper,
                                            std::span<const std::optional<Location>> locations,
                                            AvoidedArea* area) {
  return find_route(rules_of(router, area), snapper, locations);
}

DrawnRoute draw_route(RoadLines& lines, std::span<const Leg> legs);
// The whole line, which for a route that goes nowhere is its start twice.
Points whole_line(RoadLines& lines, const DrawnRoute& route, const Stop& start);

}  // namespace roadnet::pg
