#include "api/entry.h"
#include "api/map_call.h"
#include "pg/gis/road_signs.h"

namespace roadnet::api {
namespace {

// A step of a leg, with the ways out of the junction at which it begins. The first step has none.
struct Movement {
  Stretch stretch;
  std::vector<Stretch> exits{};
};

Vertex tail_of(const Stretch& stretch) {
  return stretch.from < stretch.to ? stretch.edge.source : stretch.edge.target;
}
Vertex head_of(const Stretch& stretch) {
  return stretch.from < stretch.to ? stretch.edge.target : stretch.edge.source;
}

// Along the same edge, or along its twin in a table with a row for each direction.
bool leads_back(pg::RoadLines& lines, const Stretch& last, const Stretch& next) {
  if (head_of(next) != tail_of(last) || head_of(next) == tail_of(next)) return false;
  return last.edge.id == next.edge.id ||
         std::ranges::is_permutation(lines.cut({last.edge, 0, 1, 0}), lines.cut({next.edge, 0, 1, 0}));
}

std::vector<Movement> movements_of(const StoredGraph& roads, const Leg& leg) {
  std::vector<Movement> movements;
  if (leg.first) movements.push_back({*leg.first});
  for (const PathStep& step : leg.path) {
    check_interrupts_at(movements.size());
    const std::optional<StoredEdge> edge = find_edge(roads, step.edge, step.from);
    roads.store->require(edge.has_value(), "A path uses an edge that does not exist.");
    movements.push_back({{edge.value_or(StoredEdge{}), 0, 1, step.cost}});
  }
  if (leg.last) movements.push_back({*leg.last});
  Junctions junctions(roads);
  for (size_t i = 1; i < movements.size(); ++i) {
    check_interrupts_at(i);
    for (const Travel& exit : junctions.exits(tail_of(movements[i].stretch)))
      movements[i].exits.push_back(stretch_of(junctions, exit));
  }
  return movements;
}

std::vector<GuidedStep> guided_steps(pg::RoadLines& lines, pg::RoadSigns& signs, const Leg& leg,
                                     const pg::DrawnRoute& route) {
  const std::vector<Movement> movements = movements_of(lines.graph(), leg);
  assert(movements.size() == route.steps.size());
  std::vector<EdgeId> ids;
  for (const Movement& movement : movements) {
    ids.push_back(movement.stretch.edge.id);
    for (const Stretch& exit : movement.exits) ids.push_back(exit.edge.id);
  }
  sort_without_repeats(ids);
  signs.load(ids);
  lines.load(std::move(ids));

  std::vector<GuidedStep> steps;
  std::optional<double> coming;  // it carries over an edge that has no length
  for (size_t i = 0; i < movements.size(); ++i) {
    check_interrupts();
    const auto branch = [&](const Stretch& way) {
      const std::optional<double> going = lines.heading(way, true);
      return Branch{signs.of(way.edge.id), coming && going ? turn_angle(*coming, *going) : 0};
    };
    const Stretch& taken = movements[i].stretch;
    GuidedStep step{branch(taken),
                    {},
                    i > 0 && leads_back(lines, movements[i - 1].stretch, taken),
                    lines.length(route.line_of(route.steps[i]))};
    for (const Stretch& exit : movements[i].exits) {
      if (exit.edge.id != taken.edge.id && !leads_back(lines, movements[i - 1].stretch, exit))
        step.others.push_back(branch(exit));
    }
    steps.push_back(std::move(step));
    if (const std::optional<double> heading = lines.heading(taken, false)) coming = heading;
  }
  return steps;
}

}  // namespace

ROADNET_FUNCTION(directions) {
  MapCall call(arguments, 3);
  pg::RoadSigns signs(call.reader->edges(), arguments.text(2));
  if (arguments.is_null(1)) return pg::Rows::done();
  Router router(call.reader->network(), kAutoMethod, Wanted::kPaths);
  const std::optional<pg::FoundRoute> found = pg::find_route(router, call.snapper, call.stops(1), nullptr);
  if (!found) return pg::Rows::done();
  for (size_t leg = 0; leg < found->legs.size(); ++leg) {
    const auto add_row = [&](const Maneuver& maneuver, Cost cost, const Points& line) {
      call.rows.add({call.sequence.next(), static_cast<int32_t>(leg + 1), maneuver.what, maneuver.name, cost,
                     call.lines.length(line), call.geometry(line), maneuver.exit});
    };
    const pg::DrawnRoute route = pg::draw_route(call.lines, {&found->legs[leg], 1});
    const std::vector<Maneuver> maneuvers =
        maneuvers_of(guided_steps(call.lines, signs, found->legs[leg], route));
    for (size_t i = 0; i < maneuvers.size(); ++i) {
      const size_t end = i + 1 < maneuvers.size() ? maneuvers[i + 1].first_step : route.steps.size();
      Cost cost = 0;
      for (size_t step = maneuvers[i].first_step; step < end; ++step) cost += route.steps[step].cost;
      add_row(maneuvers[i], cost, route.line(maneuvers[i].first_step, end));
    }
    const Points spot = pg::whole_line(call.lines, {}, found->stops[leg + 1]);
    if (maneuvers.empty()) add_row({"depart", 0, std::nullopt}, 0, spot);
    add_row({leg + 1 < found->legs.size() ? "stop" : "arrive", 0,
             maneuvers.empty() ? std::nullopt : maneuvers.back().name},
            0, spot);
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
