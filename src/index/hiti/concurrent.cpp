#include "index/hiti/concurrent.h"

namespace roadnet::hiti {
namespace {

// Adds a cell above the shards. Returns the numbers that its boundary vertices got.
std::vector<Vertex> flatten(ChunkStore& store, CellRef ref, const Dispatcher& dispatcher, ShardGraph& flat) {
  check_interrupts();
  Cell cell(store, ref);
  store.require(!cell.is_leaf(), "A cell has no server.");
  const LocalGraph own = cell.graph();
  cell.release();
  std::vector<Vertex> numbers;
  for (uint32_t index = 0; index < cell.child_count(); ++index) {
    const Cell::Child child = cell.child(index);
    if (const uint32_t shard = dispatcher.shard_of(child.ref); shard != kNoCell) {
      store.require(flat.shards[shard].ref.level == 0, "Its cells do not nest.");
      flat.shards[shard] = {child.ref, flat.graph.size(), child.size};
      for (Vertex i = 0; i < child.size; ++i) {
        numbers.push_back(flat.graph.size());
        flat.graph.ids.push_back(own.ids[child.first + i]);
        flat.shard_of.push_back(shard);
      }
    } else {
      std::ranges::copy(flatten(store, child.ref, dispatcher, flat), std::back_inserter(numbers));
    }
    store.require(numbers.size() == child.first + child.size, "A cell does not match its children.");
  }
  for (const LocalEdge& edge : own.edges)
    flat.graph.edges.push_back(
        {edge.id, numbers[edge.source], numbers[edge.target], edge.cost, edge.reverse_cost});
  std::vector<Vertex> boundary(cell.head().boundary);
  for (uint32_t number = 0; number < boundary.size(); ++number)
    boundary[number] = numbers[cell.boundary(number)];
  return boundary;
}

ShardGraph shard_graph(const Stored& stored, const Dispatcher& dispatcher, size_t shards) {
  const auto root = BlobReader(*stored.store, kDirectoryKey)
                        .at<Entry>(uint64_t{stored.header.cell_count - 1} * sizeof(Entry));
  ShardGraph flat{{}, std::vector<ShardGraph::Shard>(shards), {}};
  flatten(*stored.store, root.ref, dispatcher, flat);
  return flat;
}

}  // namespace

// The state of one trip's search.
class ConcurrentQuery::Wave {
 public:
  Wave(ConcurrentQuery& query, Trip& trip)
      : query_(query),
        flat_(query.between_),
        trip_(trip),
        labels_(flat_.graph.size()),
        last_(shard_with(trip.end)),
        rest_(least_of(trip.end.above.costs)) {
    const Vertex first = shard_with(trip.start).first;
    for (Vertex i = 0; i < trip.start.above.costs.size(); ++i)
      improve(first + i, trip.start.above.costs[i], kFromStart);
  }

  // Relaxes the between edges of the vertices that have improved, and adds a task for each shard that this
  // enters.
  void advance(std::vector<Task>& tasks) {
    std::map<uint32_t, std::vector<Vertex>> entered;
    while (!improved_.empty()) {
      for (const Vertex vertex : std::exchange(improved_, {})) leave(vertex, entered);
    }
    asked_.clear();
    for (const auto& [number, vertices] : entered) {
      const ShardGraph::Shard& shard = flat_.shards[number];
      Task task{.kind = Task::kCrossing,
                .shard = shard.ref,
                .costs = std::vector(shard.size, kInfinity),
                .limit = trip_.best - rest_};
      for (const Vertex vertex : vertices) task.costs[vertex - shard.first] = labels_[vertex].distance;
      if (!(least_of(task.costs) < task.limit)) continue;
      asked_.push_back(number);
      tasks.push_back(std::move(task));
    }
  }

  // Takes the results of its tasks from the front of `results`.
  void absorb(std::span<const Result>& results) {
    for (const uint32_t number : asked_) {
      const ShardGraph::Shard& shard = flat_.shards[number];
      const Result& result = results.front();
      require(result.outward.size() == shard.size && result.entries.size() == shard.size &&
              std::ranges::max(result.entries) < shard.size);
      const std::vector before(labels_.begin() + shard.first, labels_.begin() + shard.first + shard.size);
      for (Vertex i = 0; i < shard.size; ++i) {
        require(result.outward[i] >= before[result.entries[i]].distance || result.outward[i] == kInfinity);
        improve(shard.first + i, result.outward[i], before[result.entries[i]].arrival);
      }
      results = results.subspan(1);
    }
  }

  void finish() {
    if (met_at_ == kNoVertex) return;
    Skeleton& skeleton = trip_.between.emplace();
    skeleton.last.boundary = met_at_ - last_.first;
    Vertex vertex = met_at_;
    while (labels_[vertex].arrival != kFromStart) {
      const LocalEdge& edge = flat_.graph.edges[labels_[vertex].arrival / 2];
      const auto [left, entered] = ends_of(edge, labels_[vertex].arrival);
      const ShardGraph::Shard& shard = flat_.shards[flat_.shard_of[vertex]];
      if (entered != vertex)
        skeleton.pieces.push_back({shard.ref, entered - shard.first, vertex - shard.first, {}});
      skeleton.pieces.push_back({{}, 0, 0, {flat_.graph.ids[left], edge.id, cost_from(edge, left)}});
      vertex = left;
      require(skeleton.pieces.size() <= 2 * labels_.size());
    }
    skeleton.first.boundary = vertex - shard_with(trip_.start).first;
    std::ranges::reverse(skeleton.pieces);
  }

 private:
  struct Label {
    Cost distance = kInfinity;
    Arrival arrival = kFromStart;
  };

  void require(bool sound) const {
    query_.stored_.store->require(sound, "A server's answer does not match its cell.");
  }

  const ShardGraph::Shard& shard_with(const Side& side) const {
    const ShardGraph::Shard& shard = flat_.shards[query_.dispatcher_.shard_of(side.shard())];
    require(side.above.costs.empty() || side.above.costs.size() == shard.size);
    return shard;
  }

  bool improve(Vertex vertex, Cost distance, Arrival arrival) {
    if (!(distance < labels_[vertex].distance && distance + rest_ < trip_.best)) return false;
    labels_[vertex] = {distance, arrival};
    improved_.push_back(vertex);
    const std::vector<Cost>& ahead = trip_.end.above.costs;
    if (const Vertex index = vertex - last_.first;
        index < ahead.size() && distance + ahead[index] < trip_.best) {
      trip_.best = distance + ahead[index];
      met_at_ = vertex;
    }
    return true;
  }

  void leave(Vertex vertex, std::map<uint32_t, std::vector<Vertex>>& entered) {
    check_interrupts_at(++query_.counters_.vertices_settled);
    for (const LocalArcs::Arc& arc : query_.arcs_.of(vertex)) {
      ++query_.counters_.arcs_relaxed;
      const Arrival arrival = 2 * arc.edge + (flat_.graph.edges[arc.edge].source == arc.other ? 1 : 0);
      if (improve(arc.other, labels_[vertex].distance + arc.costs[0], arrival))
        entered[flat_.shard_of[arc.other]].push_back(arc.other);
    }
  }

  ConcurrentQuery& query_;
  const ShardGraph& flat_;
  Trip& trip_;
  std::vector<Label> labels_;
  const ShardGraph::Shard& last_;
  Cost rest_;
  std::vector<Vertex> improved_;
  std::vector<uint32_t> asked_;
  Vertex met_at_ = kNoVertex;
};

ConcurrentQuery::ConcurrentQuery(const Stored& stored, const StoredGraph& graph, const Placement& placement,
                                 Servers& servers)
    : RemoteQuery(stored, graph, placement, servers),
      between_(shard_graph(stored, dispatcher_, placement.shards.size())),
      arcs_(between_.graph) {}

size_t ConcurrentQuery::batch_size() {
  constexpr size_t kMostLabels = 1 << 20;
  return std::clamp<size_t>(kMostLabels / (between_.graph.size() + 1), 1, RemoteQuery::batch_size());
}

void ConcurrentQuery::connect(std::span<Trip*> trips) {
  std::vector<Wave> waves;
  waves.reserve(trips.size());
  for (Trip* trip : trips) waves.emplace_back(*this, *trip);
  for (;;) {
    std::vector<Task> tasks;
    for (Wave& wave : waves) wave.advance(tasks);
    if (tasks.empty()) break;
    const std::vector<Result> results = dispatcher_.run(tasks);
    std::span<const Result> rest = results;
    for (Wave& wave : waves) wave.absorb(rest);
  }
  for (Wave& wave : waves) wave.finish();
}

}  // namespace roadnet::hiti
