#include "index/hiti/remote_query.h"

namespace roadnet::hiti {
namespace {

void add_pairs(Endpoints starts, Endpoints ends, std::vector<VertexPair>& pairs, std::vector<Cost>& extras) {
  for (const Endpoint start : starts) {
    for (const Endpoint end : ends) {
      pairs.push_back({start.vertex, end.vertex});
      extras.push_back(start.cost + end.cost);
    }
  }
}

}  // namespace

RemoteQuery::Side RemoteQuery::side_of(Vertex vertex) const {
  const CellChain chain = chain_of(stored_, vertex);
  const auto shard = std::ranges::find_if(
      chain, [&](const EnclosingCell& enclosing) { return dispatcher_.shard_of(enclosing.cell) != kNoCell; });
  stored_.store->require(chain.end() - shard > 1, "A cell has no server.");
  return {{chain.begin(), shard + 1}, {{shard + 1, chain.end()}, {}}};
}

std::vector<RemoteQuery::Trip> RemoteQuery::search(std::span<const VertexPair> pairs) {
  check_interrupts();
  std::vector<Trip> trips(pairs.size());
  std::vector<Trip*> searched;
  std::vector<Task> tasks;
  for (size_t i = 0; i < pairs.size(); ++i) {
    Trip& trip = trips[i] = {pairs[i]};
    if (!is_searchable(trip.ends)) {
      trip.best = distance_of(trip.ends);
      continue;
    }
    trip.start = side_of(trip.ends.source);
    trip.end = side_of(trip.ends.target);
    searched.push_back(&trip);
    tasks.push_back({Task::kEndDistances, trip.start.shard(), trip.start.inside});
    if (trip.end.shard() != trip.start.shard()) tasks.push_back({Task::kEndDistances, trip.end.shard()});
    tasks.back().end = trip.end.inside;
  }
  std::vector<Result> results = dispatcher_.run(tasks);
  auto result = results.begin();
  for (Trip* trip : searched) {
    trip->best = result->best;
    trip->start.above.costs = std::move(result->outward);
    if (trip->end.shard() != trip->start.shard()) ++result;
    trip->end.above.costs = std::move(result++->inward);
  }
  connect(searched);
  return trips;
}

std::vector<Path> RemoteQuery::fetch_paths(std::span<const Trip> trips) {
  struct Sequel {
    size_t trip;
    Path steps;  // the between edges that follow a task's piece
  };
  std::vector<Task> tasks;
  std::vector<Sequel> sequels;
  for (size_t i = 0; i < trips.size(); ++i) {
    const Trip& trip = trips[i];
    if (!is_searchable(trip.ends) || trip.best == kInfinity) continue;
    const auto ask = [&](Task task) {
      tasks.push_back(std::move(task));
      sequels.push_back({i, {}});
    };
    if (!trip.between) {
      ask({Task::kInnerPath, trip.start.shard(), trip.start.inside, trip.end.inside});
      continue;
    }
    ask({Task::kFirstPath, trip.start.shard(), trip.start.inside, {}, 0, trip.between->first.boundary});
    unfold(
        *stored_.store, trip.between->pieces,
        [&](CellRef cell) { return dispatcher_.shard_of(cell) != kNoCell; },
        [&](const Piece& piece) {
          piece.is_edge() ? sequels.back().steps.push_back(piece.step)
                          : ask({Task::kWithinPath, piece.cell, {}, {}, piece.from, piece.to});
        });
    ask({Task::kLastPath, trip.end.shard(), {}, trip.end.inside, trip.between->last.boundary});
  }
  std::vector<Result> results = dispatcher_.run(tasks);
  std::vector<Path> paths(trips.size());
  for (size_t task = 0; task < tasks.size(); ++task) {
    Path& path = paths[sequels[task].trip];
    for (const Path& steps : {std::move(results[task].path), std::move(sequels[task].steps)})
      path.insert(path.end(), steps.begin(), steps.end());
  }
  for (size_t i = 0; i < trips.size(); ++i) {
    if (!paths[i].empty()) remove_cycles(paths[i], GraphCursor(graph_).id(trips[i].ends.target));
  }
  return paths;
}

// A task names one start and one end, so each pair is a trip of its own. All of them share their rounds.
Cost RemoteQuery::distance(Endpoints starts, Endpoints ends) {
  std::vector<VertexPair> pairs;
  std::vector<Cost> extras;
  add_pairs(starts, ends, pairs, extras);
  std::vector<Trip> trips = search(pairs);
  Cost best = kInfinity;
  for (size_t i = 0; i < trips.size(); ++i) {
    if (!(trips[i].best + extras[i] < best)) continue;
    best = trips[i].best + extras[i];
    last_.assign(1, trips[i]);
  }
  return best;
}

VertexPair RemoteQuery::last_path(Path& path) {
  path = std::move(fetch_paths(last_).front());
  return last_.front().ends;
}

void RemoteQuery::matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) {
  if (targets.size() == 0) return Search::matrix(sources, targets, sink);
  const size_t cells = sources.size() * targets.size();
  std::vector<Cost> row;
  for (size_t next = 0, finished = 0; next < cells;) {
    std::vector<VertexPair> pairs;
    std::vector<Cost> extras;
    std::vector<size_t> cell_ends;
    for (; next < cells && cell_ends.size() < batch_size() && pairs.size() < batch_size(); ++next) {
      add_pairs(sources[next / targets.size()], targets[next % targets.size()], pairs, extras);
      cell_ends.push_back(pairs.size());
    }
    const std::vector<Trip> trips = search(pairs);
    size_t trip = 0;
    for (const size_t end : cell_ends) {
      Cost& best = row.emplace_back(kInfinity);
      for (; trip < end; ++trip) best = std::min(best, trips[trip].best + extras[trip]);
      if (row.size() < targets.size()) continue;
      sink(finished++, row);
      row.clear();
    }
  }
}

void RemoteQuery::paths(std::span<const VertexPair> pairs, const PathSink& sink) {
  for (size_t next = 0; next < pairs.size();) {
    for (Path& path : fetch_paths(search(pairs.subspan(next, std::min(batch_size(), pairs.size() - next)))))
      sink(next++, path);
  }
}

SearchCounters RemoteQuery::counters() const {
  SearchCounters all = dispatcher_.counters() + own_counters();
  all.longest_chain += own_links();
  return all;
}

}  // namespace roadnet::hiti
