#include "graph/search.h"

#include <unordered_map>

#include "base/error.h"
#include "base/monitor.h"

namespace roadnet {

EndpointLists endpoints_at(std::span<const Vertex> vertices) {
  EndpointLists lists;
  for (const Vertex vertex : vertices) {
    if (vertex != kNoVertex) lists.values.push_back({vertex});
    lists.end_list();
  }
  return lists;
}

size_t cheapest_at(Endpoints endpoints, Vertex vertex) {
  return std::ranges::min_element(endpoints, {},
                                  [&](Endpoint end) { return end.vertex == vertex ? end.cost : kInfinity; }) -
         endpoints.begin();
}

void throw_search_too_large(uint64_t memory_limit, uint64_t vertices, uint64_t paths) {
  throw Error(sqlstate::kLimitExceeded,
              concat("the search needs more than roadnet.search_memory, ", memory_limit >> 10, " kB"),
              "Raise that setting, or narrow the search by a condition or a tighter budget.",
              concat("It has reached ", vertices, " vertices by ", paths, " paths."));
}

void Search::matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) {
  std::vector<Cost> row(targets.size());
  for (size_t source = 0; source < sources.size(); ++source) {
    for (size_t target = 0; target < targets.size(); ++target) {
      check_interrupts();
      row[target] = distance_between(sources[source], targets[target]);
    }
    sink(source, row);
  }
}

void Search::fill_matrix(const EndpointLists& sources, const EndpointLists& targets, std::span<Cost> cells) {
  assert(cells.size() == sources.size() * targets.size());
  matrix(sources, targets, [&](size_t source, std::span<const Cost> row) {
    std::ranges::copy(row, cells.subspan(source * row.size()).begin());
  });
}

void Search::measured_matrix(const EndpointLists& sources, const EndpointLists& targets,
                             const Measures& measures, const MeasuredRowSink& sink) {
  std::vector<Cost> row(targets.size());
  std::vector<double> sums(targets.size());
  std::vector<EdgeId> edges;
  std::vector<double> each;
  Path path;
  for (size_t source = 0; source < sources.size(); ++source) {
    for (size_t target = 0; target < targets.size(); ++target) {
      check_interrupts();
      row[target] = distance_between(sources[source], targets[target]);
      if (row[target] == kInfinity) continue;
      path.clear();
      const VertexPair joined = last_path(path);
      sums[target] = measures.of_endpoint(Direction::kForward, source, joined.source) +
                     measures.of_endpoint(Direction::kBackward, target, joined.target);
      edges.resize(path.size());
      each.resize(path.size());
      std::ranges::transform(path, edges.begin(), &PathStep::edge);
      measures.of_edges(edges, each);
      for (const double measure : each) sums[target] += measure;
    }
    sink(source, row, sums);
  }
}

void Search::paths(std::span<const VertexPair> pairs, const PathSink& sink) {
  Path path;
  for (size_t i = 0; i < pairs.size(); ++i) {
    check_interrupts();
    path.clear();
    if (is_searchable(pairs[i]) && distance_of(pairs[i]) < kInfinity) last_path(path);
    sink(i, path);
  }
}

Cost PairSearch::distance(Endpoints starts, Endpoints ends) {
  Cost best = kInfinity;
  for (const Endpoint start : starts) {
    for (const Endpoint end : ends) {
      if (!(start.cost + end.cost < best)) continue;
      const VertexPair pair{start.vertex, end.vertex};
      const Cost cost = start.cost + (is_searchable(pair) ? pair_distance(searched_ = pair) : 0) + end.cost;
      if (!(cost < best)) continue;
      best = cost;
      best_ = pair;
    }
  }
  return best;
}

VertexPair PairSearch::last_path(Path& path) {
  assert(path.empty());
  if (!is_searchable(best_)) return best_;
  if (searched_ != best_) pair_distance(searched_ = best_);
  pair_path(path);
  return best_;
}

bool may_have_cycle(const Path& path) {
  Cost total = 0;
  Cost least = kInfinity;
  for (const PathStep& step : path) {
    total += step.cost;
    least = std::min(least, step.cost);
  }
  return least <= total * 1e-10;
}

void remove_cycles(Path& path, VertexId end) {
  if (!may_have_cycle(path)) return;
  std::unordered_map<VertexId, size_t> last_visit;
  for (size_t i = 0; i < path.size(); ++i) {
    check_interrupts_at(i);
    last_visit[path[i].from] = i;
  }
  last_visit[end] = path.size();
  size_t kept = 0;
  for (size_t i = 0; i < path.size(); ++i) {
    i = last_visit[path[i].from];
    if (i < path.size()) path[kept++] = path[i];
  }
  path.resize(kept);
}

}  // namespace roadnet
