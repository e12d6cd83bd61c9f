#include "index/fragments/super_search.h"

namespace roadnet::fragments {

SuperSearch::SuperSearch(const Stored& stored, Cache& cache, std::span<const EdgeId> avoided)
    : stored_(stored),
      cache_(cache),
      memberships_(*stored.store, kMembershipsKind),
      sets_of_vertex_(*stored.store, kSetsOfVertexKind),
      frontier_(stored.header.boundary_count),
      slots_(stored.header.boundary_count) {
  find_opened(avoided);
}

void SuperSearch::find_opened(std::span<const EdgeId> avoided) {
  BlobReader homes(*stored_.store, kEdgeHomesKey);
  const auto home_at = [&](uint64_t index) { return homes.at<EdgeHome>(index * sizeof(EdgeHome)); };
  uint64_t low = 0;
  for (const EdgeId edge : avoided) {
    check_interrupts();
    for (uint64_t high = stored_.header.edge_count; low < high;) {
      const uint64_t middle = low + (high - low) / 2;
      if (home_at(middle).edge < edge) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (low < stored_.header.edge_count && home_at(low).edge == edge)
      opened_.try_emplace(uint32_t{home_at(low).fragment});
  }
}

void SuperSearch::restart(const Bounds* bounds, Cost limit) {
  frontier_.clear();
  bounds_ = bounds;
  is_pruned_.assign(bounds == nullptr ? 0 : bounds->ahead.size(), false);
  limit_ = std::min(limit, std::numeric_limits<Cost>::max());
}

void SuperSearch::start_at(uint32_t number, Cost distance, uint32_t fragment) {
  reach_boundary(number, distance, kNoVertex, fragment);
}

// The paper prunes by the lower bounds before and after a set. The search's own distance stands in for the
// first, as it is never less.
void SuperSearch::reach_boundary(uint32_t number, Cost distance, uint32_t entry, uint32_t fragment) {
  if (!frontier_.improve(number, distance, entry, fragment) || distance > limit_) return;
  bool is_left_out = false;
  if (bounds_ != nullptr) {
    sets_of_vertex_.for_each(number, [&](uint32_t set) {
      stored_.store->require(set < bounds_->ahead.size(), "A vertex is in a set that does not exist.");
      if (distance + bounds_->ahead[set] <= limit_) return;
      is_left_out = true;
      sets_pruned_ += is_pruned_[set] ? 0 : 1;
      is_pruned_[set] = true;
    });
  }
  if (!is_left_out) frontier_.enqueue(number, distance);
}

void SuperSearch::relax_matrix(uint32_t number, Membership membership) {
  const Matrix& matrix = cache_.matrix(membership.fragment);
  stored_.store->require(membership.local < matrix.size(), "A vertex is not on its fragment's boundary.");
  const Cost reached = frontier_.distance(number);
  const Cost* row = &matrix.costs[size_t{membership.local} * matrix.size()];
  arcs_relaxed_ += matrix.size();
  for (Vertex other = 0; other < matrix.size(); ++other) {
    if (reached + row[other] < frontier_.distance(matrix.boundary[other])) {
      reach_boundary(matrix.boundary[other], reached + row[other], number, membership.fragment);
    }
  }
}

void SuperSearch::relax_edges(uint32_t fragment, Vertex local, Cost distance, uint32_t entry) {
  Opened& opened = opened_.at(fragment);
  if (!opened.fragment) {
    opened = {slots_, cache_.fragment(fragment), cache_.matrix(fragment).boundary};
    frontier_.resize(slots_ += opened.fragment->fragment.graph.size());
  }
  stored_.store->require(local < opened.fragment->arcs.vertices(), "A vertex is not in its fragment.");
  for (const LocalArcs::Arc& arc : opened.fragment->arcs.of(local)) {
    ++arcs_relaxed_;
    if (arc.other < opened.boundary.size()) {
      reach_boundary(opened.boundary[arc.other], distance + arc.costs[0], entry, fragment);
    } else {
      frontier_.reach(opened.first_slot + arc.other, distance + arc.costs[0], entry, fragment);
    }
  }
}

uint32_t SuperSearch::close_next(Cost max_cost) {
  Vertex slot = frontier_.settle_next(max_cost);
  for (; slot != kNoVertex && slot >= stored_.header.boundary_count; slot = frontier_.settle_next(max_cost)) {
    const Frontier::Label inside = frontier_.label(slot);
    relax_edges(inside.arc, slot - opened_.at(inside.arc).first_slot, inside.distance, inside.previous);
  }
  if (slot == kNoVertex) return slot;
  ++closed_;
  const Frontier::Label label = frontier_.label(slot);
  memberships_.for_each(slot, [&](Membership membership) {
    if (opened_.contains(membership.fragment)) {
      relax_edges(membership.fragment, membership.local, label.distance, slot);
    } else if (membership.fragment != label.arc) {
      relax_matrix(slot, membership);
    }
  });
  return slot;
}

Vertex SuperSearch::local_in(uint32_t fragment, uint32_t number) {
  Vertex local = kNoVertex;
  memberships_.for_each(number, [&](Membership membership) {
    if (membership.fragment == fragment) local = membership.local;
  });
  stored_.store->require(local != kNoVertex, "A vertex is not on its fragment's boundary.");
  return local;
}

uint32_t SuperSearch::trace(uint32_t number, std::vector<Crossing>& crossings) {
  crossings.clear();
  for (Frontier::Label at = frontier_.label(number); at.previous != kNoVertex;
       at = frontier_.label(number = at.previous)) {
    crossings.push_back({at.arc, local_in(at.arc, at.previous), local_in(at.arc, number)});
  }
  std::ranges::reverse(crossings);
  return number;
}

SearchCounters SuperSearch::counters() const {
  return {.vertices_settled = frontier_.settled_count(),
          .arcs_relaxed = arcs_relaxed_,
          .boundary_closed = closed_,
          .sets_pruned = sets_pruned_};
}

}  // namespace roadnet::fragments
