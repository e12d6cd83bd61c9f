#include "index/fragments/query.h"

namespace roadnet::fragments {
namespace {

constexpr double kRounding = 1 + 1e-9;
// Avoiding edges leaves the lower bounds true, but makes the upper one a guess: that a detour adds this at
// most.
constexpr double kLikelyDetour = 1.1;
constexpr size_t kBatchQueries = 1024;
constexpr size_t kBatchCacheVertices = 100'000;

}  // namespace

Query::Query(const Stored& stored, Pruning pruning, std::span<const EdgeId> avoided)
    : stored_(stored),
      pruning_(pruning),
      avoids_(!avoided.empty()),
      cache_(stored, avoided),
      super_(stored, cache_, avoided),
      sets_(*stored.store, kSetsKey) {
  if (stored.header.set_count > 0) sets_[stored.header.set_count - 1];  // fails on a damaged count
}

uint32_t Query::first_fragment_of(uint32_t home) {
  return home < kOnBoundary ? home : super_.memberships().first(home - kOnBoundary).fragment;
}

Query::End* Query::Side::in(uint32_t fragment) {
  for (End& end : ends()) {
    if (end.open->number == fragment) return &end;
  }
  return nullptr;
}

// A boundary vertex lies in several fragments, and takes one that is open already if it can.
Query::End& Query::end_for(Side& side, uint32_t home) {
  End* known = home < kOnBoundary ? side.in(home) : nullptr;
  if (home >= kOnBoundary) {
    super_.memberships().for_each(home - kOnBoundary, [&](Membership membership) {
      if (known == nullptr) known = side.in(membership.fragment);
    });
  }
  if (known != nullptr) return *known;
  if (side.used == side.pool.size()) side.pool.emplace_back();
  End& end = side.pool[side.used];
  end.open = cache_.fragment(first_fragment_of(home));
  end.boundary = cache_.matrix(end.open->number).boundary;
  end.locals.clear();
  ++side.used;
  return end;
}

void Query::open_side(Side& side, Endpoints endpoints) {
  side.used = 0;
  const auto add = [&](Endpoint endpoint, uint32_t home) {
    check_interrupts();
    End& end = end_for(side, home);
    const std::vector<Vertex>& vertices = end.open->fragment.vertices;
    const auto local = static_cast<Vertex>(std::ranges::find(vertices, endpoint.vertex) - vertices.begin());
    stored_.store->require(local < vertices.size() && end.boundary.size() <= vertices.size(),
                           "A vertex is not in its fragment.");
    end.locals.push_back({local, endpoint.cost});
  };
  std::vector<std::pair<Endpoint, uint32_t>> on_boundary;  // they go last, as they have a choice
  for (const Endpoint endpoint : endpoints) {
    const uint32_t home = home_of(*stored_.store, endpoint.vertex);
    home < kOnBoundary ? add(endpoint, home) : on_boundary.push_back({endpoint, home});
  }
  for (const auto& [endpoint, home] : on_boundary) add(endpoint, home);
}

// Returns the best of the routes that stay in one fragment.
Query::Route Query::search_own_fragments() {
  Route direct;
  for (End& from : from_.ends()) {
    const End* to = to_.in(from.open->number);
    const Endpoints goals = to == nullptr ? Endpoints() : to->locals;
    from.search.run(from.open->arcs, from.locals, Direction::kForward,
                    static_cast<Vertex>(from.boundary.size()), goals);
    for (const Endpoint goal : goals) {
      const Cost cost = from.search.distance(goal.vertex) + goal.cost;
      if (cost < direct.cost) direct = {cost, from.open->number, kNoVertex, goal.vertex};
    }
  }
  for (End& to : to_.ends())
    to.search.run(to.open->arcs, to.locals, Direction::kBackward, static_cast<Vertex>(to.boundary.size()));
  return direct;
}

void Query::add_sets_of(const End& end, std::vector<EndSet>& sets) {
  const auto others = std::ssize(sets);  // a set that two fragments of a side share is listed for each
  for (Vertex local = 0; local < end.boundary.size(); ++local) {
    const Cost cost = end.search.distance(local);
    super_.sets_of_vertex().for_each(end.boundary[local], [&](uint32_t set) {
      stored_.store->require(set < stored_.header.set_count, "A vertex is in a set that does not exist.");
      if (sets_[set].first_fragment != end.open->number && sets_[set].second_fragment != end.open->number)
        return;
      const auto known = std::ranges::find(sets.begin() + others, sets.end(), set, &EndSet::set);
      if (known == sets.end()) return sets.push_back({set, cost, cost});
      *known = {set, std::min(known->least, cost), std::max(known->greatest, cost)};
    });
  }
}

std::vector<EndSet> Query::sets_of(Side& side) {
  std::vector<EndSet> sets;
  for (const End& end : side.ends()) add_sets_of(end, sets);
  return sets;
}

Cost Query::search_skeleton(const Route& direct, const Bounds* bounds, Cost limit) {
  super_.restart(bounds, limit);
  for (const End& from : from_.ends()) {
    for (Vertex local = 0; local < from.boundary.size(); ++local)
      super_.start_at(from.boundary[local], from.search.distance(local), from.open->number);
  }
  best_ = direct;
  Cost rest = kInfinity;  // from the nearest boundary vertex to an end
  for (const End& to : to_.ends()) {
    for (Vertex local = 0; local < to.boundary.size(); ++local)
      rest = std::min(rest, to.search.distance(local));
  }
  for (uint32_t number = 0;
       rest < best_.cost && (number = super_.close_next(best_.cost - rest)) != kNoVertex;) {
    super_.memberships().for_each(number, [&](Membership membership) {
      const End* to = to_.in(membership.fragment);
      if (to == nullptr || membership.local >= to->boundary.size()) return;
      const Cost through = super_.distance(number) + to->search.distance(membership.local);
      if (through < best_.cost) best_ = {through, membership.fragment, number};
    });
  }
  return best_.cost;
}

Cost Query::distance(Endpoints starts, Endpoints ends) {
  open_side(from_, starts);
  open_side(to_, ends);
  const Route direct = search_own_fragments();
  if (pruning_ == Pruning::kNone) return search_skeleton(direct, nullptr, direct.cost);

  bounds_ = find_bounds(stored_, pruning_, sets_of(from_), sets_of(to_));
  const Cost limit = std::min(bounds_.upper * (avoids_ ? kLikelyDetour : kRounding), direct.cost);
  const Cost found = search_skeleton(direct, &bounds_, limit);
  return found <= limit ? found : search_skeleton(direct, &bounds_, found * kRounding);
}

// Appends the path between a vertex of the fragment and the endpoint that reached it, which it returns.
Vertex Query::append_end_path(End& end, Vertex local, Path& path) const {
  stored_.store->require(local < end.open->arcs.vertices() && end.search.distance(local) < kInfinity,
                         "A vertex is not in its fragment.");
  return end.search.append_path(end.open->fragment.graph, local, path);
}

Query::Skeleton Query::last_skeleton() {
  assert(best_.cost < kInfinity);
  Skeleton skeleton;
  uint32_t first_fragment = best_.last_fragment;
  Vertex exit = best_.local_end;
  if (best_.last_boundary != kNoVertex) {
    const uint32_t first_boundary = super_.trace(best_.last_boundary, skeleton.crossings);
    first_fragment = super_.reached_through(first_boundary);
    exit = super_.local_in(first_fragment, first_boundary);
  }
  End* from = from_.in(first_fragment);
  End* to = to_.in(best_.last_fragment);
  assert(to != nullptr);
  stored_.store->require(from != nullptr, "A vertex is not in its fragment.");
  skeleton.pieces.resize(skeleton.crossings.size() + 2);
  const Vertex start = append_end_path(*from, exit, skeleton.pieces.front());
  const Vertex end = best_.last_boundary == kNoVertex
                         ? best_.local_end
                         : append_end_path(*to, super_.local_in(best_.last_fragment, best_.last_boundary),
                                           skeleton.pieces.back());
  skeleton.ends = {from->open->fragment.vertices[start], to->open->fragment.vertices[end]};
  skeleton.end = to->open->fragment.graph.ids[end];
  return skeleton;
}

// A fragment at a time, starting with those that are still in memory.
void Query::fill_in(std::span<Skeleton> skeletons) {
  struct Gap {
    std::pair<bool, uint32_t> turn;
    Crossing crossing;
    Path* piece;
  };
  std::vector<Gap> gaps;
  for (Skeleton& skeleton : skeletons) {
    for (size_t i = 0; i < skeleton.crossings.size(); ++i) {
      const Crossing crossing = skeleton.crossings[i];
      gaps.push_back(
          {{!cache_.holds(crossing.fragment), crossing.fragment}, crossing, &skeleton.pieces[i + 1]});
    }
  }
  interruptible_sort(gaps, [](const Gap& a, const Gap& b) { return a.turn < b.turn; });
  for (const auto& [turn, crossing, piece] : gaps) {
    check_interrupts();
    const std::shared_ptr<const OpenFragment> open = cache_.fragment(crossing.fragment);
    stored_.store->require(std::max(crossing.from, crossing.to) < open->arcs.vertices(),
                           "A vertex is not in its fragment.");
    const Vertex middle = filling_[0].meet(open->arcs, {crossing.from, crossing.to}, filling_[1]);
    stored_.store->require(middle != kNoVertex, "A matrix holds a distance that has no path.");
    for (LocalSearch& half : filling_) half.append_path(open->fragment.graph, middle, *piece);
  }
}

void Query::join(const Skeleton& skeleton, Path& path) {
  path.clear();
  for (const Path& piece : skeleton.pieces) path.insert(path.end(), piece.begin(), piece.end());
  remove_cycles(path, skeleton.end);
}

VertexPair Query::last_path(Path& path) {
  Skeleton skeleton = last_skeleton();
  fill_in({&skeleton, 1});
  join(skeleton, path);
  return skeleton.ends;
}

// With the fragments of its ends the latest in the cache, opening one of them cannot push out the other.
Query::Skeleton Query::skeleton_for(VertexPair pair, FragmentPair homes) {
  if (!is_searchable(pair)) return {};
  cache_.touch(homes.source);
  cache_.touch(homes.target);
  const uint64_t read_before = cache_.fragments_read;
  const Cost cost = distance_of(pair);
  end_fragments_read_ += cache_.fragments_read - read_before;
  return cost < kInfinity ? last_skeleton() : Skeleton{};
}

void Query::answer_together(std::span<const VertexPair> pairs, bool in_query_graph_order,
                            const PathSink& sink) {
  std::vector<FragmentPair> homes(pairs.size(), {UINT32_MAX, UINT32_MAX});
  for (size_t i = 0; i < pairs.size(); ++i) {
    if (is_searchable(pairs[i]))
      homes[i] = {first_fragment_of(home_of(*stored_.store, pairs[i].source)),
                  first_fragment_of(home_of(*stored_.store, pairs[i].target))};
  }
  std::vector<size_t> order(pairs.size());
  std::iota(order.begin(), order.end(), 0);
  if (in_query_graph_order) order = order_queries(homes);
  std::vector<Skeleton> skeletons(pairs.size());
  for (const size_t i : order) skeletons[i] = skeleton_for(pairs[i], homes[i]);
  fill_in(skeletons);
  Path path;
  for (size_t i = 0; i < pairs.size(); ++i) {
    join(skeletons[i], path);
    sink(i, path);
  }
}

BatchPlan Query::usual_plan() const {
  return {
      kBatchQueries,
      std::clamp<size_t>(kBatchCacheVertices / (stored_.header.options.fragment_size + size_t{1}), 2, 128),
      true};
}

void Query::paths(std::span<const VertexPair> pairs, const BatchPlan& plan, const PathSink& sink) {
  assert(plan.queue_size > 0 && plan.cache_size > 0);
  if (pairs.size() > 1) cache_.keep_fragments(plan.cache_size);
  for (size_t first = 0; first < pairs.size(); first += plan.queue_size) {
    check_interrupts();
    answer_together(pairs.subspan(first, std::min(plan.queue_size, pairs.size() - first)), plan.is_ordered,
                    [&](size_t i, Path& path) { sink(first + i, path); });
  }
}

SearchCounters Query::counters() const {
  SearchCounters sum = super_.counters();
  for (const Side* side : {&from_, &to_}) {
    for (const End& end : side->pool) sum = sum + end.search.counters();
  }
  sum.fragments_read = cache_.fragments_read;
  sum.matrices_read = cache_.matrices_read;
  return sum;
}

}  // namespace roadnet::fragments
