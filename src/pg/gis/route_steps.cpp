#include "pg/gis/route_steps.h"

#include "base/monitor.h"

namespace roadnet::pg {

std::optional<std::vector<RouteStep>> route_steps(Search& search, RoadLines& lines,
                                                  std::span<const Place> stops) {
  const Ruler ruler{lines.in_degrees()};
  std::vector<RouteStep> steps;
  for (size_t next = 1; next < stops.size(); ++next) {
    const Place& start = stops[next - 1];
    const std::optional<Leg> leg = find_leg(search, start, stops[next]);
    if (!leg) return std::nullopt;
    std::vector<EdgeId> ids;
    for (const PathStep& step : leg->path) ids.push_back(step.edge);
    lines.load(std::move(ids));

    if (leg->first) steps.push_back({leg->first->edge.id, leg->first->cost, lines.cut(*leg->first)});
    const double exit = leg->first ? leg->first->to : start.fraction;
    Point reached = lines.cut({start.edge, exit, exit, 0}).at(0);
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
