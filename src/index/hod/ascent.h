// The paper's forward search and core search, from one end of a query.
#pragma once

#include <queue>

#include "graph/frontier.h"
#include "graph/search.h"
#include "index/hod/format.h"

namespace roadnet::hod {

class Ascent {
 public:
  Ascent(const Stored& stored, Direction direction)
      : core_size_(stored.header.core_size),
        arcs_(stored, direction),
        frontier_(stored.header.vertex_count) {}

  // Goes up to the core in the order of removal, and so reads the file once from its end to its start.
  void climb(Endpoints starts, RankReader& ranks) {
    frontier_.clear();
    std::priority_queue<Rank> waiting;
    for (const Endpoint start : starts) frontier_.improve(ranks.rank_of(start.vertex), start.cost);
    for (const Rank rank : frontier_.reached()) waiting.push(rank);
    while (!waiting.empty() && waiting.top() >= core_size_) {
      const Rank rank = waiting.top();
      waiting.pop();
      check_interrupts_at(++climbed_);
      const Cost distance = frontier_.distance(rank);
      arcs_.for_each_arc(rank, [&](const Arc& arc) {
        ++arcs_relaxed_;
        const bool is_new = frontier_.distance(arc.other) == kInfinity;
        if (frontier_.improve(arc.other, distance + arc.cost, rank) && is_new) waiting.push(arc.other);
      });
    }
    for (; !waiting.empty(); waiting.pop())
      frontier_.enqueue(waiting.top(), frontier_.distance(waiting.top()));
  }

  // Settles a rank of the core, and calls improved(rank, distance) for its neighbours. False if none is
  // left.
  template <class Improved>
  bool step(Improved&& improved) {
    const Rank rank = frontier_.settle_next();
    if (rank == kNoVertex) return false;
    const Cost distance = frontier_.distance(rank);
    arcs_.for_each_arc(rank, [&](const Arc& arc) {
      ++arcs_relaxed_;
      if (frontier_.reach(arc.other, distance + arc.cost, rank)) improved(arc.other, distance + arc.cost);
    });
    return true;
  }

  Frontier& frontier() { return frontier_; }
  ArcReader& arcs() { return arcs_; }
  SearchCounters counters() const { return {climbed_ + frontier_.settled_count(), arcs_relaxed_}; }

 private:
  Rank core_size_;
  ArcReader arcs_;
  Frontier frontier_;
  uint64_t climbed_ = 0;
  uint64_t arcs_relaxed_ = 0;
};

}  // namespace roadnet::hod
