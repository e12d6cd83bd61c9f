// The part of the reduced graph that is in memory, and the shortcuts that removing its vertices needs.
#pragma once

#include <random>

#include "graph/frontier.h"
#include "storage/sorter.h"

namespace roadnet::hod {

// Both directions between two vertices, as one of them lists it; the other lists its mirror image.
struct Link {
  static constexpr Vertex kEdge = kNoVertex;
  static constexpr Vertex kBaseline = kNoVertex - 1;  // a path that is only there to rule out shortcuts

  Vertex owner;
  Vertex other;
  Cost out;
  Cost in;
  Vertex out_via;
  Vertex in_via;

  uint64_t key() const { return uint64_t{owner} << 32 | other; }
  Link mirrored() const { return {other, owner, in, out, in_via, out_via}; }
};

// Of a vertex in the current round. A neighbour of a removed vertex is kept, and so is one left undecided.
enum class RemovalState : uint8_t { kUndecided, kKept, kRemoved };

class Window {
 public:
  Window(const std::vector<uint32_t>& degrees, const std::vector<RemovalState>& states, bool symmetric)
      : degrees_(degrees),
        states_(states),
        symmetric_(symmetric),
        first_(states.size()),
        witnesses_(states.size()) {}

  // `links` are the lists of `vertices`, which are consecutive among those that are left.
  void load(std::span<const Vertex> vertices, std::span<const Link> links);
  // Adds the shortcuts for which the window shows no other path as short. Returns how many.
  uint64_t add_candidates(Sorter<Link>& sorter);
  // Adds random two-hop paths through kept vertices, which may rule out the candidates of other windows.
  void add_baselines(uint64_t count, Sorter<Link>& sorter);

 private:
  bool holds(Vertex vertex) const { return vertex >= vertices_.front() && vertex <= vertices_.back(); }
  std::span<const Link> links_of(Vertex vertex) const {
    assert(holds(vertex));
    return links_.subspan(first_[vertex], degrees_[vertex]);
  }
  void search_witnesses(const Link& from, std::span<const Link> targets);
  bool has_witness(Vertex target, Cost cost);

  const std::vector<uint32_t>& degrees_;
  const std::vector<RemovalState>& states_;
  bool symmetric_;
  std::span<const Vertex> vertices_;
  std::span<const Link> links_;
  std::vector<uint32_t> first_;
  Frontier witnesses_;
  std::minstd_rand random_;  // NOLINT(cert-msc51-cpp): a build must repeat
};

}  // namespace roadnet::hod
