#include "index/hiti/remote_query.h"

#include "index/hiti/matrix.h"

namespace roadnet::hiti {

size_t RemoteQuery::Side::part_in(CellRef shard) const {
  return std::ranges::find(parts, shard, &Part::shard) - parts.begin();
}

std::vector<End> RemoteQuery::Side::seen_from(CellRef shard) const {
  const size_t part = part_in(shard);
  std::vector<End> ends = part < parts.size() ? parts[part].inside : std::vector<End>();
  if (ends.empty() || parts.size() > 1) ends.emplace_back();
  return ends;
}

Cost RemoteQuery::Side::least_cost() const {
  Cost least = kInfinity;
  for (const End& end : above) least = std::min(least, least_of(end.costs));
  return least;
}

RemoteQuery::Side RemoteQuery::side_of(Endpoints endpoints) const {
  Side side;
  for (const Endpoint endpoint : endpoints) {
    check_interrupts();
    const CellChain chain = chain_of(stored_, endpoint.vertex);
    const auto shard = std::ranges::find_if(chain, [&](const EnclosingCell& enclosing) {
      return dispatcher_.shard_of(enclosing.cell) != kNoCell;
    });
    stored_.store->require(chain.end() - shard > 1, "A cell has no server.");
    const size_t part = side.part_in(shard->cell);
    if (part == side.parts.size()) {
      side.parts.push_back({shard->cell});
      side.above.push_back({{shard + 1, chain.end()}, {}});
    }
    side.parts[part].inside.push_back({{chain.begin(), shard + 1}, {endpoint.cost}});
    side.parts[part].vertices.push_back(endpoint.vertex);
  }
  return side;
}

// One task for each shard that holds a start or an end of the trip.
void RemoteQuery::search_shards(std::span<Trip> trips) {
  std::vector<Task> tasks;
  std::vector<Trip*> askers;
  for (Trip& trip : trips) {
    const auto ask = [&](CellRef shard) {
      tasks.push_back({Task::kEndDistances, shard, trip.starts.seen_from(shard), trip.ends.seen_from(shard)});
      askers.push_back(&trip);
    };
    for (const Part& part : trip.starts.parts) ask(part.shard);
    for (const Part& part : trip.ends.parts) {
      if (trip.starts.part_in(part.shard) == trip.starts.parts.size()) ask(part.shard);
    }
  }
  std::vector<Result> results = dispatcher_.run(tasks);
  for (size_t task = 0; task < tasks.size(); ++task) {
    Trip& trip = *askers[task];
    const CellRef shard = tasks[task].cell;
    const auto note = [&](Side& side, std::vector<Cost>& costs) {
      if (const size_t part = side.part_in(shard); part < side.parts.size())
        side.above[part].costs = std::move(costs);
    };
    note(trip.starts, results[task].outward);
    note(trip.ends, results[task].inward);
    if (!(results[task].best < trip.best)) continue;
    trip.best = results[task].best;
    trip.best_shard = shard;
  }
}

void RemoteQuery::search(std::span<Trip> trips) {
  check_interrupts();
  search_shards(trips);
  std::vector<Trip*> open;
  for (Trip& trip : trips) {
    if (trip.starts.least_cost() + trip.ends.least_cost() < trip.best) open.push_back(&trip);
  }
  connect(open);
}

// Adds the tasks for the pieces of its path, in order, and with each the between edges that follow it.
void RemoteQuery::ask_for_path(const Trip& trip, std::vector<Task>& tasks, std::vector<Path>& sequels) {
  const auto ask = [&](Task task) {
    tasks.push_back(std::move(task));
    sequels.emplace_back();
  };
  if (!trip.between) {
    const CellRef shard = trip.best_shard;
    return ask({Task::kInnerPath, shard, trip.starts.seen_from(shard), trip.ends.seen_from(shard)});
  }
  const auto& [first_tip, last_tip, pieces] = *trip.between;
  require_of_answer(first_tip.end < trip.starts.parts.size() && last_tip.end < trip.ends.parts.size());
  const Part& first = trip.starts.parts[first_tip.end];
  const Part& last = trip.ends.parts[last_tip.end];
  ask({.kind = Task::kFirstPath, .cell = first.shard, .starts = first.inside, .to = first_tip.boundary});
  unfold(
      *stored_.store, pieces, [&](CellRef cell) { return dispatcher_.shard_of(cell) != kNoCell; },
      [&](const Piece& piece) {
        ++own_counters_.arcs_relaxed;
        piece.is_edge()
            ? sequels.back().push_back(piece.step)
            : ask({.kind = Task::kWithinPath, .cell = piece.cell, .from = piece.from, .to = piece.to});
      });
  ask({.kind = Task::kLastPath, .cell = last.shard, .ends = last.inside, .from = last_tip.boundary});
}

Vertex RemoteQuery::vertex_at(const Side& side, CellRef shard, Skeleton::Tip tip) const {
  const size_t part = side.part_in(shard);
  require_of_answer(part < side.parts.size() && tip.end < side.parts[part].vertices.size());
  return side.parts[part].vertices[tip.end];
}

std::vector<RemoteQuery::Route> RemoteQuery::fetch_routes(std::span<const Trip> trips) {
  std::vector<Task> tasks;
  std::vector<Path> sequels;
  std::vector<size_t> first_tasks{0};
  for (const Trip& trip : trips) {
    if (trip.best < kInfinity) ask_for_path(trip, tasks, sequels);
    first_tasks.push_back(tasks.size());
  }
  const std::vector<Result> results = dispatcher_.run(tasks);
  std::vector<Route> routes(trips.size());
  for (size_t i = 0; i < trips.size(); ++i) {
    if (first_tasks[i] == first_tasks[i + 1]) continue;
    const size_t first = first_tasks[i];
    const size_t last = first_tasks[i + 1] - 1;
    auto& [joined, path] = routes[i];
    joined = {vertex_at(trips[i].starts, tasks[first].cell, results[first].route.first),
              vertex_at(trips[i].ends, tasks[last].cell, results[last].route.last)};
    for (size_t task = first; task <= last; ++task) {
      path.insert(path.end(), results[task].path.begin(), results[task].path.end());
      path.insert(path.end(), sequels[task].begin(), sequels[task].end());
    }
    remove_cycles(path, GraphCursor(graph_).id(joined.target));
  }
  return routes;
}

Cost RemoteQuery::distance(Endpoints starts, Endpoints ends) {
  last_ = {side_of(starts), side_of(ends)};
  search({&last_, 1});
  return last_.best;
}

VertexPair RemoteQuery::last_path(Path& path) {
  Route route = std::move(fetch_routes({&last_, 1}).front());
  path = std::move(route.path);
  return route.joined;
}

void RemoteQuery::paths(std::span<const VertexPair> pairs, const PathSink& sink) {
  for (size_t next = 0; next < pairs.size();) {
    std::vector<Trip> trips;
    for (const VertexPair pair : pairs.subspan(next, std::min(batch_size(), pairs.size() - next))) {
      trips.push_back(is_searchable(pair) ? Trip{side_of(std::array{Endpoint{pair.source}}),
                                                 side_of(std::array{Endpoint{pair.target}})}
                                          : Trip{});
    }
    search(trips);
    for (Route& route : fetch_routes(trips)) sink(next++, route.path);
  }
}

// One round in the shards, and one above them.
std::vector<Climb> RemoteQuery::climb(Direction direction, std::span<const Endpoints> lists) {
  const bool forward = direction == Direction::kForward;
  std::vector<Task> tasks;
  const auto ask = [&](CellRef cell, const std::vector<End>& ends) {
    tasks.push_back({forward ? Task::kClimbFromStarts : Task::kClimbToEnds, cell});
    (forward ? tasks.back().starts : tasks.back().ends) = ends;
  };
  std::vector<Side> sides;
  for (const Endpoints list : lists) {
    for (const Part& part : sides.emplace_back(side_of(list)).parts) ask(part.shard, part.inside);
  }
  std::vector<Climb> climbs(lists.size());
  std::vector<Result> results = dispatcher_.run(std::exchange(tasks, {}));
  auto result = results.begin();
  for (size_t i = 0; i < sides.size(); ++i) {
    for (End& above : sides[i].above) {
      above.costs = std::move(forward ? result->outward : result->inward);
      std::ranges::move(result++->climb, std::back_inserter(climbs[i]));
    }
    if (!sides[i].above.empty()) ask(sides[i].root(), sides[i].above);
  }
  results = dispatcher_.run(tasks);
  result = results.begin();
  for (size_t i = 0; i < sides.size(); ++i) {
    if (!sides[i].above.empty()) std::ranges::move(result++->climb, std::back_inserter(climbs[i]));
  }
  return climbs;
}

void RemoteQuery::matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) {
  matrix_by_climbs(sources, targets, std::bind_front(&RemoteQuery::climb, this), *stored_.store, sink);
}

SearchCounters RemoteQuery::counters() const {
  SearchCounters all = dispatcher_.counters() + own_counters_;
  all.longest_chain += own_links();
  return all;
}

}  // namespace roadnet::hiti
