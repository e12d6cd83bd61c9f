#include "index/fragments/query.h"

#include "index/fragments/query_order.h"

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
  if (stored.header.set_count > 0) sets_[stored.header.set_count - 1];  // proves the count
}

uint32_t Query::fragment_of(Vertex vertex) {
  const uint32_t home = home_of(*stored_.store, vertex);
  return home < kOnBoundary ? home : super_.memberships().first(home - kOnBoundary).fragment;
}

void Query::open_end(End& end, Vertex vertex) {
  end.open = cache_.fragment(fragment_of(vertex));
  end.boundary = cache_.matrix(end.open->number).boundary;
  const std::vector<Vertex>& vertices = end.open->fragment.vertices;
  end.local = static_cast<Vertex>(std::ranges::find(vertices, vertex) - vertices.begin());
  stored_.store->require(end.local < vertices.size() && end.boundary.size() <= vertices.size(),
                         "A vertex is not in its fragment.");
}

std::vector<EndSet> Query::sets_of(const End& end) {
  std::vector<EndSet> sets;
  for (Vertex local = 0; local < end.boundary.size(); ++local) {
    const Cost cost = end.search.distance(local);
    super_.sets_of_vertex().for_each(end.boundary[local], [&](uint32_t set) {
      stored_.store->require(set < stored_.header.set_count, "A vertex is in a set that does not exist.");
      if (sets_[set].first_fragment != end.open->number && sets_[set].second_fragment != end.open->number)
        return;
      const auto known = std::ranges::find(sets, set, &EndSet::set);
      if (known == sets.end()) return sets.push_back({set, cost, cost});
      *known = {set, std::min(known->least, cost), std::max(known->greatest, cost)};
    });
  }
  return sets;
}

Cost Query::search_skeleton(Cost direct, const Bounds* bounds, Cost limit) {
  super_.restart(bounds, limit);
  for (Vertex local = 0; local < from_.boundary.size(); ++local) {
    super_.start_at(from_.boundary[local], from_.search.distance(local), from_.open->number);
  }
  Cost best = direct;
  last_boundary_ = kNoVertex;
  Cost rest = kInfinity;  // from the nearest boundary vertex to the target
  for (Vertex local = 0; local < to_.boundary.size(); ++local)
    rest = std::min(rest, to_.search.distance(local));
  for (uint32_t number = 0; rest < best && (number = super_.close_next(best - rest)) != kNoVertex;) {
    super_.memberships().for_each(number, [&](Membership membership) {
      if (membership.fragment != to_.open->number || membership.local >= to_.boundary.size()) return;
      const Cost through = super_.distance(number) + to_.search.distance(membership.local);
      if (!(through < best)) return;
      best = through;
      last_boundary_ = number;
    });
  }
  return best;
}

Cost Query::pair_distance(VertexPair pair) {
  open_end(from_, pair.source);
  open_end(to_, pair.target);
  const bool together = from_.open->number == to_.open->number;
  from_.search.run(from_.open->arcs, from_.local, Direction::kForward,
                   static_cast<Vertex>(from_.boundary.size()), together ? to_.local : kNoVertex);
  to_.search.run(to_.open->arcs, to_.local, Direction::kBackward, static_cast<Vertex>(to_.boundary.size()));
  const Cost direct = together ? from_.search.distance(to_.local) : kInfinity;
  if (pruning_ == Pruning::kNone) return search_skeleton(direct, nullptr, direct);

  const double stretch = avoids_ ? kLikelyDetour : kRounding;
  bounds_ = find_bounds(stored_, pruning_, sets_of(from_), sets_of(to_), stretch);
  const Cost limit = std::min(bounds_.upper * stretch, direct);
  for (size_t set = 0; set < bounds_.ahead.size(); ++set) {
    const Cost lower = bounds_.behind[set] + bounds_.ahead[set];
    sets_pruned_ += lower > limit || lower == kInfinity ? 1 : 0;
  }
  const Cost found = search_skeleton(direct, &bounds_, limit);
  return found <= limit ? found : search_skeleton(direct, &bounds_, found * kRounding);
}

Query::Skeleton Query::last_skeleton() {
  Skeleton skeleton;
  skeleton.end = to_.open->fragment.graph.ids[to_.local];
  Vertex exit = to_.local;
  if (last_boundary_ != kNoVertex)
    exit = super_.local_in(from_.open->number, super_.trace(last_boundary_, skeleton.crossings));
  stored_.store->require(exit < from_.open->arcs.vertices(), "A vertex is not in its fragment.");
  skeleton.pieces.resize(skeleton.crossings.size() + 2);
  from_.search.append_path(from_.open->fragment.graph, exit, skeleton.pieces.front());
  if (last_boundary_ != kNoVertex) {
    const Vertex entry = super_.local_in(to_.open->number, last_boundary_);
    stored_.store->require(entry < to_.open->arcs.vertices(), "A vertex is not in its fragment.");
    to_.search.append_path(to_.open->fragment.graph, entry, skeleton.pieces.back());
  }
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

void Query::pair_path(Path& path) {
  Skeleton skeleton = last_skeleton();
  fill_in({&skeleton, 1});
  join(skeleton, path);
}

void Query::paths(std::span<const VertexPair> pairs, const PathSink& sink) {
  if (pairs.size() > 1)
    cache_.keep_fragments(
        std::clamp<size_t>(kBatchCacheVertices / (stored_.header.options.fragment_size + size_t{1}), 2, 128));
  Path path;
  for (size_t first = 0; first < pairs.size(); first += kBatchQueries) {
    const std::span<const VertexPair> batch =
        pairs.subspan(first, std::min(kBatchQueries, pairs.size() - first));
    std::vector<VertexPair> homes(batch.size(), {kNoVertex, kNoVertex});
    for (size_t i = 0; i < batch.size(); ++i) {
      if (is_searchable(batch[i])) homes[i] = {fragment_of(batch[i].source), fragment_of(batch[i].target)};
    }
    std::vector<Skeleton> skeletons(batch.size());
    for (const size_t i : order_queries(homes)) {
      if (is_searchable(batch[i]) && pair_distance(batch[i]) < kInfinity) skeletons[i] = last_skeleton();
    }
    fill_in(skeletons);
    for (size_t i = 0; i < batch.size(); ++i) {
      join(skeletons[i], path);
      sink(first + i, path);
    }
  }
}

SearchCounters Query::counters() const {
  SearchCounters sum = super_.counters() + from_.search.counters() + to_.search.counters();
  sum.sets_pruned = sets_pruned_;
  sum.fragments_read = cache_.fragments_read;
  sum.matrices_read = cache_.matrices_read;
  return sum;
}

}  // namespace roadnet::fragments
