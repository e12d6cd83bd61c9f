#include "pg/gis/route_steps.h"

#include "base/monitor.h"

namespace roadnet::pg {

void warn_of_no_route(const std::string& message, const std::string& hint) {
  if (is_first_in_statement("no route")) warning(message, hint);
}

Cost DrawnRoute::cost() const {
  Cost sum = 0;
  for (const RouteStep& step : steps) sum += step.cost;
  return sum;
}

Points DrawnRoute::line(size_t first_step, size_t end_step) const {
  Points joined;
  if (first_step == end_step) return joined;
  joined.reserve(steps[end_step - 1].end - steps[first_step].first);
  std::ranges::unique_copy(points.data() + steps[first_step].first, points.data() + steps[end_step - 1].end,
                           std::back_inserter(joined));
  if (joined.size() == 1) joined.push_back(joined.front());
  return joined;
}

RouteRules rules_of(Router& router, AvoidedArea* area) {
  return {
      [&router](std::span<const Stop> stops) { return find_legs(router, stops); },
      [area](Stop& stop) {
        if (area != nullptr) area->confine(stop);
      },
      [&router](const StoredEdge& edge) { return !std::ranges::binary_search(router.avoided(), edge.id); },
      "in the area to avoid"};
}

std::optional<Stop> usable_stop(const RouteRules& rules, Snapper& snapper,
                                const std::optional<Location>& location, const Landing& landing,
                                size_t number) {
  if (!location || landing.stop.places.empty()) return std::nullopt;
  Stop stop = landing.stop;
  rules.confine(stop);
  if (!stop.places.empty()) return stop;
  if (const std::optional<Landing> other = snapper.beside(*location, landing, rules.is_clear))
    return other->stop;
  warn_of_no_route(concat("point ", number + 1, " lies ", rules.why_unusable), rules.hint_if_unusable);
  return std::nullopt;
}

std::optional<FoundRoute> find_route(const RouteRules& rules, Snapper& snapper,
                                     std::span<const std::optional<Location>> locations) {
  if (locations.size() < 2) {
    throw Error(sqlstate::kInvalidParameter, "a route needs at least two points",
                "Pass its start, any stops, and its end.");
  }
  FoundRoute route;
  std::vector<MapPoint> points;
  for (const std::optional<Location>& location : locations) {
    check_interrupts();
    points.push_back({snapper.nearest(location)});
    std::optional<Stop> stop =
        usable_stop(rules, snapper, location, points.back().nearest, route.stops.size());
    if (!stop) return std::nullopt;
    route.stops.push_back(std::move(*stop));
  }

  std::vector<bool> is_moved(points.size());
  for (;;) {
    std::vector<std::optional<Leg>> legs = rules.legs(route.stops);
    const auto gap = static_cast<size_t>(std::ranges::find_if(legs, std::logical_not()) - legs.begin());
    if (gap == legs.size()) {
      for (std::optional<Leg>& leg : legs) route.legs.push_back(std::move(leg).value_or(Leg{}));
      return route;
    }
    for (const size_t i : {gap, gap + 1}) {
      std::optional<Landing>& other = points[i].off_island;
      other = is_moved[i] ? std::nullopt : snapper.off_island(locations[i], points[i].nearest);
      if (other) rules.confine(other->stop);
    }
    const auto stop_at = [&](size_t i, bool moved) {
      return moved ? points[i].landing(true).stop : route.stops[i];
    };
    const std::optional<Moves> moves = least_moves(points[gap], points[gap + 1], [&](Moves tried) {
      return (tried.start || tried.end) &&
             rules.legs(std::array{stop_at(gap, tried.start), stop_at(gap + 1, tried.end)})[0];
    });
    if (!moves) {
      warn_of_no_route(concat("no route leads from point ", gap + 1, " to point ", gap + 2),
                       rules.hint_if_no_route);
      return std::nullopt;
    }
    for (const auto& [i, moved] : {std::pair(gap, moves->start), {gap + 1, moves->end}}) {
      route.stops[i] = stop_at(i, moved);
      is_moved[i] = is_moved[i] || moved;
    }
  }
}

DrawnRoute draw_route(RoadLines& lines, std::span<const Leg> legs) {
  std::vector<EdgeId> ids;
  for (const Leg& leg : legs) {
    for (const PathStep& step : leg.path) ids.push_back(step.edge);
  }
  DrawnRoute route;
  route.steps.reserve(ids.size() + 2 * legs.size());
  route.points.reserve(8 * ids.size());
  lines.load(std::move(ids));

  const Ruler ruler{lines.in_degrees()};
  for (uint32_t number = 0; number < legs.size(); ++number) {
    const Leg& leg = legs[number];
    bool is_joined = false;  // whether the last point is where the next step starts
    const auto add = [&](EdgeId edge, Cost cost, std::span<const Point> line, bool backwards) {
      const size_t first = route.points.size();
      backwards ? route.points.insert(route.points.end(), line.rbegin(), line.rend())
                : route.points.insert(route.points.end(), line.begin(), line.end());
      route.steps.push_back({edge, cost, number, first, route.points.size()});
      is_joined = !line.empty();
    };
    if (leg.first) add(leg.first->edge.id, leg.first->cost, lines.cut(*leg.first), false);
    for (const PathStep& step : leg.path) {
      check_interrupts_at(route.steps.size() + 1);
      if (!is_joined) {
        const std::optional<StoredEdge> edge = find_edge(lines.graph(), step.edge, step.from);
        add(step.edge, step.cost, edge ? lines.cut({*edge, 0, 1, 0}) : Points(), false);
        continue;
      }
      const std::span<const Point> line = lines.drawn(step.edge);
      const Point reached = route.points.back();
      add(step.edge, step.cost, line,
          !line.empty() && reached != line.front() &&
              (reached == line.back() ||
               ruler.distance(reached, line.back()) < ruler.distance(reached, line.front())));
    }
    if (leg.last) add(leg.last->edge.id, leg.last->cost, lines.cut(*leg.last), false);
  }
  return route;
}

Points whole_line(RoadLines& lines, const DrawnRoute& route, const Stop& start) {
  if (!route.points.empty()) return route.line(0, route.steps.size());
  const Place& place = start.places.front();
  return lines.cut({place.edge, place.fraction, place.fraction, 0});
}

}  // namespace roadnet::pg
