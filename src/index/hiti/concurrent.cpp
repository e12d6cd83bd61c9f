#include "index/hiti/concurrent.h"

#include <set>

namespace roadnet::hiti {
namespace {

uint32_t add_region(ChunkStore& store, ShardGraph::Region region, ShardGraph& flat) {
  const auto number = static_cast<uint32_t>(flat.regions.size());
  store.require(flat.region_of_serial.emplace(region.ref.serial, number).second, "Its cells do not nest.");
  flat.regions.push_back(std::move(region));
  return number;
}

// Adds what lies below a cell that is above the shards, and fills in its boundary.
void flatten(ChunkStore& store, uint32_t region, const Dispatcher& dispatcher, ShardGraph& flat) {
  check_interrupts();
  Cell cell(store, flat.regions[region].ref);
  store.require(!cell.is_leaf(), "A cell has no server.");
  const LocalGraph own = cell.graph();
  cell.release();
  std::vector<Vertex> numbers;
  for (uint32_t index = 0; index < cell.child_count(); ++index) {
    const Cell::Child child = cell.child(index);
    const uint32_t below = add_region(store, {child.ref, region, index}, flat);
    if (dispatcher.shard_of(child.ref) == kNoCell) {
      flatten(store, below, dispatcher, flat);
    } else {
      for (Vertex i = 0; i < child.size; ++i) {
        flat.regions[below].boundary.push_back(flat.graph.size());
        flat.graph.ids.push_back(own.ids[child.first + i]);
        flat.region_of_vertex.push_back(below);
      }
    }
    std::ranges::copy(flat.regions[below].boundary, std::back_inserter(numbers));
    store.require(numbers.size() == child.first + child.size, "A cell does not match its children.");
  }
  for (const LocalEdge& edge : own.edges) {
    flat.graph.edges.push_back(
        {edge.id, numbers[edge.source], numbers[edge.target], edge.cost, edge.reverse_cost});
    flat.region_of_edge.push_back(region);
  }
  for (uint32_t number = 0; number < cell.head().boundary; ++number)
    flat.regions[region].boundary.push_back(numbers[cell.boundary(number)]);
}

ShardGraph shard_graph(const Stored& stored, const Dispatcher& dispatcher) {
  const auto root = BlobReader(*stored.store, kDirectoryKey)
                        .at<Entry>(uint64_t{stored.header.cell_count - 1} * sizeof(Entry));
  ShardGraph flat;
  flatten(*stored.store, add_region(*stored.store, {root.ref, kNoCell, 0}, flat), dispatcher, flat);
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
        is_open_(flat_.regions.size()),
        first_shards_(open_above(trip.starts)),
        last_shards_(open_above(trip.ends)),
        rest_(trip.ends.least_cost()) {
    for (size_t part = 0; part < first_shards_.size(); ++part) {
      const std::vector<Cost>& costs = trip.starts.above[part].costs;
      for (size_t i = 0; i < costs.size(); ++i)
        improve(flat_.regions[first_shards_[part]].boundary[i], costs[i], kFromStart);
    }
  }

  // Relaxes the between edges of the vertices that have improved, and adds a task for each cell that this
  // enters.
  void advance(std::vector<Task>& tasks) {
    std::set<uint32_t> entered;
    while (!improved_.empty()) {
      for (const Vertex vertex : std::exchange(improved_, {})) leave(vertex, entered);
    }
    asked_.clear();
    for (const uint32_t number : entered) {
      const ShardGraph::Region& region = flat_.regions[number];
      Task task{.kind = Task::kChildCrossing,
                .cell = flat_.regions[region.parent].ref,
                .from = region.child_number,
                .limit = trip_.best - rest_};
      for (const Vertex vertex : region.boundary) {
        Label& label = labels_[vertex];
        task.costs.push_back(std::exchange(label.is_entry, false) ? label.distance : kInfinity);
      }
      if (!(least_of(task.costs) < task.limit)) continue;
      asked_.push_back(number);
      tasks.push_back(std::move(task));
    }
  }

  // Takes the results of its tasks from the front of `results`.
  void absorb(std::span<const Result>& results) {
    std::vector<Label> before;
    for (const uint32_t number : asked_) {
      const std::vector<Vertex>& boundary = flat_.regions[number].boundary;
      const Result& result = results.front();
      query_.require_of_answer(result.outward.size() == boundary.size() &&
                               result.entries.size() == boundary.size() &&
                               std::ranges::max(result.entries) < boundary.size());
      before.clear();
      for (const uint32_t entry : result.entries) before.push_back(labels_[boundary[entry]]);
      for (size_t i = 0; i < boundary.size(); ++i) {
        query_.require_of_answer(result.outward[i] >= before[i].distance || result.outward[i] == kInfinity);
        improve(boundary[i], result.outward[i], before[i].arrival);
      }
      results = results.subspan(1);
    }
  }

  void finish() {
    if (met_at_ == kNoVertex) return;
    Skeleton& skeleton = trip_.between.emplace();
    skeleton.last = tip_at(met_at_, last_shards_);
    Vertex vertex = met_at_;
    while (labels_[vertex].arrival != kFromStart) {
      const LocalEdge& edge = flat_.graph.edges[labels_[vertex].arrival / 2];
      const auto [left, entered] = ends_of(edge, labels_[vertex].arrival);
      const ShardGraph::Region& crossed = flat_.regions[closed_region_of(vertex)];
      if (entered != vertex)
        skeleton.pieces.push_back({crossed.ref, place_of(entered, crossed), place_of(vertex, crossed), {}});
      skeleton.pieces.push_back({{}, 0, 0, {flat_.graph.ids[left], edge.id, cost_from(edge, left)}});
      vertex = left;
      query_.require_of_answer(skeleton.pieces.size() <= 2 * labels_.size());
    }
    skeleton.first = tip_at(vertex, first_shards_);
    std::ranges::reverse(skeleton.pieces);
  }

 private:
  struct Label {
    Cost distance = kInfinity;
    Arrival arrival = kFromStart;
    bool is_entry = false;  // it came over a between edge, and its cell is yet to be crossed from it
  };

  // Returns the regions of the side's shards.
  std::vector<uint32_t> open_above(const Side& side) {
    std::vector<uint32_t> shards;
    for (size_t part = 0; part < side.parts.size(); ++part) {
      const auto found = flat_.region_of_serial.find(side.parts[part].shard.serial);
      query_.stored_.store->require(found != flat_.region_of_serial.end() && found->second > 0,
                                    "Its cells do not nest.");
      const ShardGraph::Region& shard = flat_.regions[shards.emplace_back(found->second)];
      const std::vector<Cost>& costs = side.above[part].costs;
      query_.require_of_answer(costs.empty() || costs.size() == shard.boundary.size());
      for (uint32_t above = shard.parent; above != kNoCell; above = flat_.regions[above].parent)
        is_open_[above] = true;
    }
    return shards;
  }

  // The highest cell that holds the vertex and no start or end, or else its shard.
  uint32_t closed_region_of(Vertex vertex) const {
    uint32_t region = flat_.region_of_vertex[vertex];
    while (!is_open_[flat_.regions[region].parent]) region = flat_.regions[region].parent;
    return region;
  }

  static uint32_t place_of(Vertex vertex, const ShardGraph::Region& region) {
    return static_cast<uint32_t>(std::ranges::find(region.boundary, vertex) - region.boundary.begin());
  }

  // Its `end` is the number of shards if the vertex lies in none of them.
  Skeleton::Tip tip_at(Vertex vertex, const std::vector<uint32_t>& shards) const {
    const uint32_t shard = flat_.region_of_vertex[vertex];
    return {static_cast<uint32_t>(std::ranges::find(shards, shard) - shards.begin()),
            vertex - flat_.regions[shard].boundary.front()};
  }

  bool improve(Vertex vertex, Cost distance, Arrival arrival) {
    if (!(distance < labels_[vertex].distance && distance + rest_ < trip_.best)) return false;
    labels_[vertex] = {distance, arrival};
    improved_.push_back(vertex);
    const Skeleton::Tip tip = tip_at(vertex, last_shards_);
    if (tip.end == last_shards_.size()) return true;
    const std::vector<Cost>& ahead = trip_.ends.above[tip.end].costs;
    if (!ahead.empty() && distance + ahead[tip.boundary] < trip_.best) {
      trip_.best = distance + ahead[tip.boundary];
      met_at_ = vertex;
    }
    return true;
  }

  void leave(Vertex vertex, std::set<uint32_t>& entered) {
    check_interrupts_at(++query_.own_counters_.vertices_settled);
    for (const LocalArcs::Arc& arc : query_.arcs_.of(vertex)) {
      if (!is_open_[flat_.region_of_edge[arc.edge]]) continue;
      ++query_.own_counters_.arcs_relaxed;
      const Arrival arrival = 2 * arc.edge + (flat_.graph.edges[arc.edge].source == arc.other ? 1 : 0);
      if (!improve(arc.other, labels_[vertex].distance + arc.costs[0], arrival)) continue;
      labels_[arc.other].is_entry = true;
      entered.insert(closed_region_of(arc.other));
    }
  }

  ConcurrentQuery& query_;
  const ShardGraph& flat_;
  Trip& trip_;
  std::vector<Label> labels_;
  std::vector<bool> is_open_;           // by region
  std::vector<uint32_t> first_shards_;  // the region of each part of the starts
  std::vector<uint32_t> last_shards_;
  Cost rest_;
  std::vector<Vertex> improved_;
  std::vector<uint32_t> asked_;
  Vertex met_at_ = kNoVertex;
};

ConcurrentQuery::ConcurrentQuery(const Stored& stored, const StoredGraph& graph, Placement placement,
                                 Servers& servers)
    : RemoteQuery(stored, graph, std::move(placement), servers),
      between_(shard_graph(stored, dispatcher_)),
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
