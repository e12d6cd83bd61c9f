#include "graph/search.h"

#include <unordered_map>

#include "base/monitor.h"

namespace roadnet {

void Search::matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink) {
  std::vector<Cost> row(targets.size());
  for (size_t source = 0; source < sources.size(); ++source) {
    for (size_t target = 0; target < targets.size(); ++target) {
      check_interrupts();
      row[target] = distance_of({sources[source], targets[target]});
    }
    sink(source, row);
  }
}

void Search::paths(std::span<const EdgeEnds> pairs, const PathSink& sink) {
  Path path;
  for (size_t i = 0; i < pairs.size(); ++i) {
    check_interrupts();
    path.clear();
    if (is_searchable(pairs[i]) && distance(pairs[i].source, pairs[i].target) < kInfinity) last_path(path);
    sink(i, path);
  }
}

void remove_cycles(Path& path, VertexId end) {
  Cost total = 0;
  Cost least = kInfinity;
  for (const PathStep& step : path) {
    total += step.cost;
    least = std::min(least, step.cost);
  }
  if (least > total * 1e-10) return;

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
