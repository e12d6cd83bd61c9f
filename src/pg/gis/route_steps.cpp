#include "pg/gis/route_steps.h"

#include "base/monitor.h"
#include "query/legs.h"

namespace roadnet::pg {

std::optional<std::vector<RouteStep>> route_steps(Router& router, RoadLines& lines,
                                                  std::span<const Stop> stops) {
  const Ruler ruler{lines.in_degrees()};
  std::vector<RouteStep> steps;
  const std::vector<std::optional<Leg>> legs = find_legs(router, stops);
  for (size_t number = 0; number < legs.size(); ++number) {
    const Place& start = stops[number].places.front();
    const std::optional<Leg>& leg = legs[number];
    if (!leg) return std::nullopt;
    std::vector<EdgeId> ids;
    for (const PathStep& step : leg->path) ids.push_back(step.edge);
    lines.load(std::move(ids));
    if (leg->first) lines.load_with_neighbours(std::array{*leg->first});

    if (leg->first) steps.push_back({leg->first->edge.id, leg->first->cost, lines.cut(*leg->first)});
    Point reached = lines.cut({start.edge, start.fraction, start.fraction, 0}).at(0);
    if (leg->first && !steps.back().line.empty()) reached = steps.back().line.back();
    for (const PathStep& step : leg->path) {
      check_interrupts();
      const Polyline* whole = lines.line(step.edge);
      Points line = whole == nullptr ? Points() : whole->drawn();
      if (!line.empty()) {
        if (ruler.distance(reached, line.back()) < ruler.distance(reached, line.front()))
          std::ranges::reverse(line);
        reached = line.back();
      }
      steps.push_back({step.edge, step.cost, std::move(line)});
    }
    if (leg->last) steps.push_back({leg->last->edge.id, leg->last->cost, lines.cut(*leg->last)});
  }
  return steps;
}

}  // namespace roadnet::pg
