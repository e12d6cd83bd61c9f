#include "query/one_to_all.h"

#include "graph/dijkstra.h"
#include "index/table.h"
#include "query/router.h"

namespace roadnet {
namespace {

// In the order given. They are read in that of their pages.
std::vector<TreeEdge> tree_edges(Dijkstra& search, std::span<const Vertex> settled, Direction direction) {
  std::vector<uint64_t> by_page(settled.size());
  for (size_t i = 0; i < settled.size(); ++i) by_page[i] = uint64_t{settled[i]} << 32 | i;
  interruptible_sort(by_page);
  std::vector<TreeEdge> edges(settled.size());
  for (const uint64_t key : by_page) {
    check_interrupts_at(key);
    const auto vertex = static_cast<Vertex>(key >> 32);
    const Dijkstra::Label label = search.label(vertex);
    const VertexId id = search.cursor().id(vertex);
    TreeEdge& edge = edges[static_cast<uint32_t>(key)] = {id, id, -1, label.distance, label.distance};
    if (label.previous == kNoVertex) continue;
    const HalfEdge half = search.cursor().half_edge(label.previous, label.arc);
    edge = {id, search.cursor().id(label.previous), half.edge, half.cost(direction), label.distance};
  }
  return edges;
}

// False, with nothing handed over, if the search would take more than `most_work` steps.
bool search_tree(Network& network, Endpoints roots, Direction direction, Cost max_cost, uint64_t most_work,
                 const TreeSink& sink) {
  constexpr size_t kBatchVertices = 1 << 15;
  LimitedSearch search(network, direction, max_cost);
  search.start_at(roots);
  std::vector<Vertex> settled;
  for (Vertex vertex = search.settle(); vertex != kNoVertex; vertex = search.settle()) {
    if (search.counters().arcs_relaxed > most_work) return false;
    settled.push_back(vertex);
    if (most_work == UINT64_MAX && settled.size() == kBatchVertices)
      sink(tree_edges(search, std::exchange(settled, {}), direction));
  }
  sink(tree_edges(search, settled, direction));
  return true;
}

// A search goes first, until it has cost about what a sweep would. Without a limit it only looks for an
// island.
uint64_t work_before_sweeping(const StoredGraph& graph, Cost max_cost) {
  return 1000 + graph.header.edge_count / (max_cost < std::numeric_limits<Cost>::max() ? 4 : 1000);
}

void graph_tree(Network& network, Method method, const EndpointLists& roots, Direction direction,
                Cost max_cost, const TreeSink& sink) {
  const StoredGraph& graph = network.graph();
  const HierarchyType* hierarchy = method != kDijkstraMethod ? current_hierarchy(network) : nullptr;
  if (hierarchy == nullptr) {
    search_tree(network, roots[0], direction, max_cost, UINT64_MAX, sink);
    return;
  }
  if (method != kHierarchyMethod &&
      search_tree(network, roots[0], direction, max_cost, work_before_sweeping(graph, max_cost), sink))
    return;
  DistanceTable table(graph.checked_size(), 1);
  hierarchy->sweep(network, roots[0], direction, table);
  tree_from_distances(graph, roots[0], direction, table, max_weight_for(network, max_cost), sink);
}

// Each vertex gets the row of its best state.
void road_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
               const TreeSink& sink) {
  StateMap states(*network.turns());
  GraphCursor& roads = states.junctions().cursor();
  const bool leaves = direction == Direction::kForward;
  std::vector<TreeEdge> rows{{root, root, -1, 0, 0}};  // by vertex numbers, until the end
  IdMap row_of;
  row_of[root] = 0;
  graph_tree(
      network, method, endpoints_for(&states, std::array{root}, direction), direction, max_cost,
      [&](const std::vector<TreeEdge>& batch) {
        for (const TreeEdge& found : batch) {
          const Travel travel = states.junctions().travel_of(State::of(found.node));
          const Vertex tail = travel.state.tail;
          const TreeEdge row =
              leaves ? TreeEdge{travel.head, tail, travel.edge, found.cost, found.distance}
                     : TreeEdge{tail, travel.head, travel.edge, travel.cost, found.distance + travel.cost};
          if (row.distance > max_weight_for(network, max_cost) || (!leaves && travel.state.history != 0))
            continue;
          Vertex& number = row_of[row.node];
          if (number == kNoVertex) {
            number = static_cast<Vertex>(rows.size());
            rows.push_back(row);
          } else if (row.distance < rows[number].distance) {
            rows[number] = row;
          }
        }
      });
  for (TreeEdge& row : rows) {
    check_interrupts_at(row.node);
    row.node = roads.id(static_cast<Vertex>(row.node));
    row.parent = roads.id(static_cast<Vertex>(row.parent));
  }
  sink(rows);
}

}  // namespace

LimitedSearch::LimitedSearch(Network& network, Direction direction, Cost max_cost)
    : Dijkstra(network.graph(), direction), weighing_(network.weighing()), max_cost_(max_cost) {
  if (weighing_.has_reluctance() && direction == Direction::kBackward && network.turns() != nullptr &&
      max_cost < kInfinity)
    states_.emplace(*network.turns());
}

Vertex LimitedSearch::settle() {
  const Vertex vertex = settle_within(max_cost_);
  if (states_ && vertex != kNoVertex && weighing_.cost_of(label(vertex).distance) <= max_cost_)
    look_as_far_as(label(vertex).distance + states_->travel_at(vertex).cost);
  return vertex;
}

const HierarchyType* current_hierarchy(Network& network) {
  const HierarchyType* type = built_hierarchy(network.stores());
  return type != nullptr && type->offer(network, Wanted::kMatrix) ? type : nullptr;
}

bool search_within(Network& network, Endpoints sources, Direction direction, Cost max_cost,
                   uint64_t most_work, const std::function<void(Vertex, Cost)>& visit) {
  LimitedSearch search(network, direction, max_cost);
  search.start_at(sources);
  while (search.settle() != kNoVertex) {
    if (search.counters().arcs_relaxed > most_work) return false;
  }
  uint64_t steps = 0;
  for (const Vertex vertex : search.reached()) {
    check_interrupts_at(++steps);
    if (search.label(vertex).settled) visit(vertex, search.label(vertex).distance);
  }
  return true;
}

Reached::Reached(Network& network, Endpoints sources, Direction direction, Cost max_cost) {
  // A sweep climbs from each source by itself, so with enough of them it is no quicker than a search.
  constexpr size_t kArcsPerClimb = 20;
  constexpr size_t kListedShare = 16;
  const StoredGraph& graph = network.graph();
  const HierarchyType* hierarchy = current_hierarchy(network);
  const bool can_sweep =
      hierarchy != nullptr && sources.size() < 16 + graph.header.edge_count / kArcsPerClimb;
  const bool is_searched = search_within(network, sources, direction, max_cost,
                                         can_sweep ? work_before_sweeping(graph, max_cost) : UINT64_MAX,
                                         [&](Vertex vertex, Cost distance) {
                                           listed_.push_back({vertex, distance});
                                         });
  if (is_searched && listed_.size() < graph.header.vertex_slots / kListedShare) {
    interruptible_sort(listed_, [](Endpoint a, Endpoint b) { return a.vertex < b.vertex; });
    size_ = static_cast<uint32_t>(listed_.size());
    return;
  }
  table_.emplace(size_ = graph.checked_size(), 1);
  for (const auto [vertex, distance] : std::exchange(listed_, {})) *table_->of(vertex) = distance;
  if (!is_searched && can_sweep) hierarchy->sweep(network, sources, direction, *table_);
}

void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink) {
  if (method == kHierarchyMethod && current_hierarchy(network) == nullptr)
    network.throw_unusable(kHierarchyIndex);
  if (root == kNoVertex) return;
  const Weighing weighing = network.weighing();
  std::vector<TreeEdge> kept;
  const TreeSink in_costs = [&](const std::vector<TreeEdge>& batch) {
    if (!weighing.has_reluctance()) return sink(batch);
    kept.clear();
    for (const TreeEdge& edge : batch) {
      if (const Cost cost = weighing.cost_of(edge.distance); cost <= max_cost)
        kept.push_back({edge.node, edge.parent, edge.edge, weighing.cost_of(edge.cost), cost});
    }
    sink(kept);
  };
  if (network.turns() != nullptr) return road_tree(network, method, root, direction, max_cost, in_costs);
  graph_tree(network, method, endpoints_at(std::array{root}), direction, max_cost, in_costs);
}

StateOwner owner_of(StateMap& states, Vertex state, Direction direction) {
  if (!states.states().has_edges(state)) return {};
  const Travel travel = states.travel_at(state);
  if (direction == Direction::kForward) return {travel.head};
  return travel.state.history == 0 ? StateOwner{travel.state.tail, travel.cost} : StateOwner{};
}

}  // namespace roadnet
