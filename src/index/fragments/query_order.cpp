#include "index/fragments/query_order.h"

#include <algorithm>
#include <map>
#include <utility>

#include "base/monitor.h"

namespace roadnet::fragments {
namespace {

// Fragments are its nodes, and an edge holds the queries between two of them.
class QueryGraph {
 public:
  explicit QueryGraph(std::span<const FragmentPair> fragments) {
    for (size_t query = 0; query < fragments.size(); ++query) {
      const auto [a, b] = fragments[query];
      nodes_[std::min(a, b)][std::max(a, b)].push_back(query);
      nodes_[std::max(a, b)][std::min(a, b)];
    }
  }

  std::vector<size_t> walk() {
    while (!nodes_.empty()) {
      for (uint32_t at = best_start(); nodes_.contains(at);) {
        check_interrupts();
        std::vector<uint32_t> dangling;
        for (const auto& [other, queries] : nodes_[at]) {
          if (other == at || nodes_[other].size() == 1) dangling.push_back(other);
        }
        for (const uint32_t other : dangling) process(at, other);
        if (!nodes_.contains(at)) break;
        const uint32_t next = nodes_[at].begin()->first;
        process(std::exchange(at, next), next);
      }
    }
    return std::move(order_);
  }

 private:
  // The end of a chain, if there is one.
  uint32_t best_start() {
    const auto chain_end = std::ranges::find_if(nodes_, [&](const auto& node) {
      return node.second.size() == 1 && nodes_[node.second.begin()->first].size() <= 2;
    });
    return (chain_end == nodes_.end() ? nodes_.begin() : chain_end)->first;
  }

  void process(uint32_t a, uint32_t b) {
    const std::vector<size_t>& queries = nodes_[std::min(a, b)][std::max(a, b)];
    order_.insert(order_.end(), queries.begin(), queries.end());
    for (const auto& [node, other] : {std::pair(a, b), {b, a}}) {
      nodes_[node].erase(other);
      if (nodes_[node].empty()) nodes_.erase(node);
    }
  }

  std::map<uint32_t, std::map<uint32_t, std::vector<size_t>>> nodes_;
  std::vector<size_t> order_;
};

}  // namespace

std::vector<size_t> order_queries(std::span<const FragmentPair> fragments) {
  return QueryGraph(fragments).walk();
}

}  // namespace roadnet::fragments
