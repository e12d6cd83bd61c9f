#include "import/local_roads.h"

#include <boost/pending/disjoint_sets.hpp>
#include <queue>

namespace roadnet::import {
namespace {

// Which nodes the open edges join, whatever their direction.
class Links {
 public:
  Links(const Map& map, Mode mode) : map_(map), mode_(mode), sets_(map.node_ids.size()) {}

  // False if the ends were joined already. Nothing is joined through a barrier.
  bool add(const Edge& edge) {
    if (map_.stops_at(edge.source, mode_) || map_.stops_at(edge.target, mode_)) return true;
    if (sets_.find_set(edge.source) == sets_.find_set(edge.target)) return false;
    sets_.union_set(edge.source, edge.target);
    return true;
  }

 private:
  const Map& map_;
  Mode mode_;
  boost::disjoint_sets_with_storage<> sets_;
};

}  // namespace

uint64_t open_local_roads(Map& map, const Incidence& incidence, Mode mode) {
  const auto is_public = [&](EdgeIndex index) {
    return std::ranges::count(map.ways[map.edges[index].way].passage[mode].is_open, true) > 0;
  };
  const auto is_local = [&](EdgeIndex index) {
    const Passage& passage = map.ways[map.edges[index].way].passage[mode];
    return passage.is_open != passage.is_open_locally;
  };

  // The edges nearest to a public road come first, so that each place is reached from its nearest entrance.
  using Candidate = std::pair<double, EdgeIndex>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  constexpr double kFarFromPublicRoads = 1e9;
  Links links(map, mode);
  for (EdgeIndex index = 0; index < map.edges.size(); ++index) {
    const Edge& edge = map.edges[index];
    if (is_public(index)) links.add(edge);
    if (!is_local(index)) continue;
    const bool is_entrance = std::ranges::any_of(incidence.at(edge.source), is_public) ||
                             std::ranges::any_of(incidence.at(edge.target), is_public);
    queue.emplace(edge.length_m + (is_entrance ? 0 : kFarFromPublicRoads), index);
  }

  uint64_t closed = 0;
  std::vector<bool> is_decided(map.edges.size());
  while (!queue.empty()) {
    const auto [metres, index] = queue.top();
    queue.pop();
    if (is_decided[index]) continue;
    is_decided[index] = true;
    Edge& edge = map.edges[index];
    edge.has_local_access[mode] = links.add(edge);
    if (!edge.has_local_access[mode]) ++closed;
    for (const NodeIndex end : {edge.source, edge.target}) {
      for (const EdgeIndex next : incidence.at(end)) {
        if (!is_decided[next] && is_local(next)) queue.emplace(metres + map.edges[next].length_m, next);
      }
    }
  }
  return closed;
}

}  // namespace roadnet::import
