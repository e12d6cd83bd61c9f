#include "query/router.h"

#include "graph/dijkstra.h"
#include "index/table.h"
#include "query/detour_search.h"
#include "query/one_to_all.h"

namespace roadnet {
namespace {

// Over the states, the way from a vertex to itself is round the block.
void stay_for_free(Vertex source, std::span<const Vertex> targets, std::span<Cost> row) {
  for (size_t target = 0; source != kNoVertex && target < row.size(); ++target) {
    if (targets[target] == source) row[target] = 0;
  }
}

}  // namespace

// For a detour the order is the other way round: fragments search each edge only near the avoided ones, and
// the hierarchy's estimate leaves a wide band to search.
void Router::choose_fastest(Network& network, Wanted wanted) {
  method_ = kDijkstraMethod;
  for (const IndexType* type : index_types_by_speed()) {
    if (!avoided_.empty() && !type->can_avoid_edges()) continue;
    if (const std::optional<Method> offered = type->offer(network, wanted)) {
      method_ = *offered;
      type_ = type;
      if (avoided_.empty()) return;
    }
  }
}

// Of two types with the method, a current one answers. Either can say why there is none.
void Router::find_type(Network& network) {
  for (const IndexType* type : index_types()) {
    if (std::ranges::count(type->methods(), method_) == 0) continue;
    type_ = type;
    if (type->offer(network, Wanted::kDistances)) break;
  }
  assert(type_ != nullptr);
  if (avoided_.empty() || type_->can_avoid_edges()) return;
  throw Error(sqlstate::kNotSupported, concat("method \"", method_, "\" cannot avoid edges"),
              "Use method => 'auto' with avoid_edges.");
}

Router::Router(Network& network, Method method, Wanted wanted, std::vector<EdgeId> avoided)
    : weighing_(network.weighing()), avoided_(std::move(avoided)), method_(method) {
  sort_without_repeats(avoided_);
  if (method == kAutoMethod) {
    choose_fastest(network, wanted);
  } else if (method != kDijkstraMethod) {
    find_type(network);
  }
  if (network.turns() != nullptr) avoided_arcs_ = states_.emplace(*network.turns()).arcs_into(avoided_);
  const std::span<const EdgeId> closed = states_ ? avoided_arcs_ : avoided_;
  search_ = type_ != nullptr ? type_->search(network, method_, closed)
                             : std::make_unique<DijkstraSearch>(network.graph(), closed);
  const HierarchyType* hierarchy =
      method == kAutoMethod && !closed.empty() ? current_hierarchy(network) : nullptr;
  if (hierarchy != nullptr)
    search_ = std::make_unique<DetourSearch>(hierarchy->search(network, kHierarchyMethod, {}),
                                             std::move(search_), closed);
}

Cost Router::distance(Vertex source, Vertex target) {
  Cost cost = kInfinity;
  if (states_ && is_searchable({source, target})) {
    starts_.clear();
    ends_.clear();
    states_->add_endpoints(source, Direction::kForward, avoided_, starts_);
    states_->add_endpoints(target, Direction::kBackward, avoided_, ends_);
    cost = search_->distance_between(starts_, ends_);
  } else {
    cost = search_->distance_of({source, target});
  }
  has_path_ = cost < kInfinity && source != target;
  return weighing_.cost_of(cost);
}

void Router::last_path(Path& path) {
  path.clear();
  if (!has_path_) return;
  const VertexPair joined = search_->last_path(path);
  if (states_) {
    states_->to_roads(path, joined.target);
    path.insert(path.begin(), states_->step_along(State::of(states_->states().id(joined.source))));
  }
  weighing_.to_costs(path);
}

std::vector<EdgeId> Router::last_edges() {
  Path path;
  has_path_ && !states_ ? search_->last_edges(path) : last_path(path);
  std::vector<EdgeId> edges(path.size());
  std::ranges::transform(path, edges.begin(), &PathStep::edge);
  return edges;
}

void Router::matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink) {
  const EndpointLists starts = endpoints_for(states(), sources, Direction::kForward, avoided_);
  const EndpointLists ends = endpoints_for(states(), targets, Direction::kBackward, avoided_);
  if (!states_ && !weighing_.has_reluctance()) return search_->matrix(starts, ends, sink);
  std::vector<Cost> row;
  search_->matrix(starts, ends, [&](size_t source, std::span<const Cost> costs) {
    row.assign(costs.begin(), costs.end());
    weighing_.to_costs(row);
    stay_for_free(sources[source], targets, row);
    sink(source, row);
  });
}

void Router::fill_matrix(std::span<const Vertex> sources, std::span<const Vertex> targets,
                         std::span<Cost> cells) {
  search_->fill_matrix(endpoints_for(states(), sources, Direction::kForward, avoided_),
                       endpoints_for(states(), targets, Direction::kBackward, avoided_), cells);
  for (size_t source = 0; (states_ || weighing_.has_reluctance()) && source < sources.size(); ++source) {
    check_interrupts();
    const std::span<Cost> row = cells.subspan(source * targets.size(), targets.size());
    weighing_.to_costs(row);
    stay_for_free(sources[source], targets, row);
  }
}

void Router::paths(std::span<const VertexPair> pairs, const PathSink& sink) {
  if (!states_) {
    return search_->paths(pairs, [&](size_t pair, Path& path) {
      weighing_.to_costs(path);
      sink(pair, path);
    });
  }
  Path path;
  for (size_t i = 0; i < pairs.size(); ++i) {
    check_interrupts();
    distance(pairs[i].source, pairs[i].target);
    last_path(path);
    sink(i, path);
  }
}

EndpointLists endpoints_for(StateMap* states, std::span<const Vertex> vertices, Direction direction,
                            std::span<const EdgeId> avoided) {
  if (states == nullptr) return endpoints_at(vertices);
  EndpointLists lists;
  for (const Vertex vertex : vertices) {
    check_interrupts_at(lists.size());
    if (vertex != kNoVertex) states->add_endpoints(vertex, direction, avoided, lists.values);
    lists.end_list();
  }
  return lists;
}

}  // namespace roadnet
