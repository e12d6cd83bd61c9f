#include "profile/local_roads.h"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <numeric>
#include <queue>

#include "base/monitor.h"

namespace roadnet {

std::vector<bool> local_links_to_open(std::span<const RoadLink> links) {
  size_t nodes = 0;
  for (const RoadLink& link : links)
    nodes = std::max<size_t>(nodes, size_t{std::max(link.source, link.target)} + 1);
  // Its own storage would take three times as much.
  std::vector<uint8_t> ranks(nodes);
  std::vector<uint32_t> parents(nodes);
  std::iota(parents.begin(), parents.end(), 0);
  boost::disjoint_sets joined(ranks.data(), parents.data());
  std::vector<bool> is_on_public_road(nodes);
  std::multimap<uint32_t, size_t> local_at;
  for (size_t i = 0; i < links.size(); ++i) {
    check_interrupts_at(i);
    if (links[i].is_public) joined.union_set(links[i].source, links[i].target);
    for (const uint32_t end : {links[i].source, links[i].target}) {
      if (links[i].is_public) is_on_public_road[end] = true;
      if (links[i].is_local) local_at.emplace(end, i);
    }
  }

  // The links nearest to a public road come first, so that each place is reached from its nearest entrance.
  constexpr double kFarFromPublicRoads = 1e9;
  using Candidate = std::pair<double, size_t>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  for (const auto& [end, i] : local_at)
    queue.emplace(links[i].length_m + (is_on_public_road[end] ? 0 : kFarFromPublicRoads), i);
  std::vector<bool> is_decided(links.size());
  std::vector<bool> is_open(links.size());
  while (!queue.empty()) {
    check_interrupts();
    const auto [metres, i] = queue.top();
    queue.pop();
    if (is_decided[i]) continue;
    is_decided[i] = true;
    is_open[i] = joined.find_set(links[i].source) != joined.find_set(links[i].target);
    joined.union_set(links[i].source, links[i].target);
    for (const uint32_t end : {links[i].source, links[i].target}) {
      for (auto [next, last] = local_at.equal_range(end); next != last; ++next) {
        if (!is_decided[next->second]) queue.emplace(metres + links[next->second].length_m, next->second);
      }
    }
  }
  return is_open;
}

}  // namespace roadnet
