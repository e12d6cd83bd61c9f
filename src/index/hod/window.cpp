// Removing a vertex needs a shortcut between two of its neighbours unless there is a witness: another path
// that is as short. A small search from each neighbour looks for them.
//
// A witness may pass other vertices that go in this round. Of two equal paths, each could then be dropped for
// the other. So one that passes a removed vertex with a higher number counts only if it is strictly shorter.
#include "index/hod/window.h"

namespace roadnet::hod {
namespace {

constexpr uint32_t kMustBeShorter = 1;  // as a label's arc

void add_both(const Link& link, Sorter<Link>& sorter) {
  sorter.push(link);
  sorter.push(link.mirrored());
}

}  // namespace

void Window::load(std::span<const Vertex> vertices, std::span<const Link> links) {
  vertices_ = vertices;
  links_ = links;
  uint32_t next = 0;
  for (const Vertex vertex : vertices) first_[vertex] = std::exchange(next, next + degrees_[vertex]);
  assert(!vertices.empty() && next == links.size());
}

bool Window::has_witness(Vertex target, Cost cost) {
  const Frontier::Label& label = witnesses_.label(target);
  return label.distance < cost || (label.distance == cost && label.arc != kMustBeShorter);
}

void Window::search_witnesses(const Link& from, std::span<const Link> targets) {
  const Vertex removed = from.owner;
  Cost limit = 0;
  for (const Link& to : targets) {
    if (to.out < kInfinity && to.other != from.other) limit = std::max(limit, from.in + to.out);
  }
  witnesses_.clear();
  if (!holds(from.other)) return;
  witnesses_.reach(from.other, 0);
  for (int64_t budget = 100 + 60 * std::ssize(targets); budget > 0;) {
    const Vertex vertex = witnesses_.settle_next(limit);
    if (vertex == kNoVertex) return;
    const Frontier::Label at = witnesses_.label(vertex);
    const uint32_t mark =
        states_[vertex] == RemovalState::kRemoved && vertex > removed ? kMustBeShorter : at.arc;
    const auto follow = [&](const Link& link) {
      const Cost reached = at.distance + link.out;
      if (reached > limit || link.other == removed) return;
      if (witnesses_.improve(link.other, reached, vertex, mark)) {
        if (holds(link.other)) witnesses_.enqueue(link.other, reached);
      } else if (mark != kMustBeShorter && witnesses_.distance(link.other) == reached) {
        witnesses_.label(link.other).arc = mark;
      }
    };
    const std::span<const Link> links = links_of(vertex);
    if (std::ssize(links) <= budget) {
      std::ranges::for_each(links, follow);
      budget -= std::ssize(links);
      continue;
    }
    // Of a hub's many links, only those that lead to a target are followed.
    for (const Link& to : targets) {
      const auto link = std::ranges::lower_bound(links, to.other, {}, &Link::other);
      if (link != links.end() && link->other == to.other) follow(*link);
    }
    budget -= 8 * std::ssize(targets);
  }
}

uint64_t Window::add_candidates(Sorter<Link>& sorter) {
  uint64_t added = 0;
  for (const Vertex vertex : vertices_) {
    if (states_[vertex] != RemovalState::kRemoved || degrees_[vertex] < 2) continue;
    const std::span<const Link> links = links_of(vertex);
    for (size_t i = 0; i < links.size(); ++i) {
      const Link& from = links[i];
      const std::span<const Link> targets = symmetric_ ? links.subspan(i + 1) : links;
      if (from.in == kInfinity || targets.empty()) continue;
      check_interrupts();
      search_witnesses(from, targets);
      for (const Link& to : targets) {
        const Cost cost = from.in + to.out;
        if (to.other == from.other || cost == kInfinity || has_witness(to.other, cost)) continue;
        add_both({from.other, to.other, cost, symmetric_ ? cost : kInfinity, vertex, vertex}, sorter);
        ++added;
      }
    }
  }
  return added;
}

// Choosing a link, not a vertex, favours hubs, which lie on many shortest paths.
void Window::add_baselines(uint64_t count, Sorter<Link>& sorter) {
  for (uint64_t tried = 0; tried < count; ++tried) {
    check_interrupts_at(tried);
    const Link& from = links_[random_() % links_.size()];
    const Link& to = links_of(from.owner)[random_() % degrees_[from.owner]];
    // Only a neighbour of a removed vertex can be the end of a candidate.
    if (states_[from.other] != RemovalState::kKept || states_[to.other] != RemovalState::kKept ||
        states_[from.owner] == RemovalState::kRemoved || from.other == to.other) {
      continue;
    }
    add_both({from.other, to.other, from.in + to.out, to.in + from.out, Link::kBaseline, Link::kBaseline},
             sorter);
  }
}

}  // namespace roadnet::hod
