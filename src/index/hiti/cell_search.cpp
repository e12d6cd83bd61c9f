#include "index/hiti/cell_search.h"

#include "base/min_plus.h"

namespace roadnet::hiti {
namespace {

// A turn also takes the vertices whose promise is nearly as good, as each turn scans the whole child.
constexpr double kTurnsReach = 1.02;

}  // namespace

CellSearch::CellSearch(Cell cell, Direction direction)
    : cell_(std::move(cell)), direction_(direction), arcs_(cell_.graph()), estimates_(cell_.head().vertices) {
  restart();
}

void CellSearch::restart() {
  const Vertex vertices = cell_.head().vertices;
  for (std::vector<Cost>* costs : {&distances_, &entered_, &passed_}) costs->assign(vertices, kInfinity);
  reached_by_.assign(vertices, std::bit_cast<uint64_t>(ReachedBy{}));
  turns_.assign(cell_.child_count(), kInfinity);
  queue_.clear();
}

void CellSearch::estimate_by(std::vector<Cost> estimates) {
  assert(estimates.size() == estimates_.size());
  estimates_ = std::move(estimates);
  has_estimates_ = true;
}

void CellSearch::schedule(uint32_t child, Cost cost) {
  if (!(cost < turns_[child])) return;
  turns_[child] = cost;
  queue_.push(cost, child);
}

void CellSearch::enter(Vertex vertex, Cost cost, ReachedBy reached) {
  assert(vertex < distances_.size());
  distances_[vertex] = entered_[vertex] = cost;
  reached_by_[vertex] = std::bit_cast<uint64_t>(reached);
  schedule(cell_.child_of(vertex), promise(vertex));
}

void CellSearch::start_at(Vertex vertex, Cost cost) { enter(vertex, cost, {kFromStart, vertex}); }

void CellSearch::start_from(uint64_t child, std::span<const Cost> costs) {
  const Vertex first = cell_.child_with(child, costs.size()).first;
  for (Vertex i = 0; i < costs.size(); ++i) {
    if (distances_[first + i] < costs[i]) continue;  // a vertex may be given twice
    distances_[first + i] = costs[i];
    reached_by_[first + i] = std::bit_cast<uint64_t>(ReachedBy{kFromStart, first + i});
  }
  schedule(child, least_of(costs));
}

// The nearest go first, as a vertex that one of them improves needs no row of its own.
void CellSearch::cross(const Cell::Child& child, const Goal& goal, Cost most) {
  if (child.size <= 1) return;
  due_.clear();
  for (Vertex vertex = child.first; vertex < child.first + child.size; ++vertex) {
    const Cost promised = entered_[vertex] + estimates_[vertex];
    if (promised <= most && promised + goal.rest < goal.best)
      due_.emplace_back(std::exchange(entered_[vertex], kInfinity), vertex);
  }
  std::ranges::sort(due_);
  const auto relax = cell_.head().cost_width().mark(min_plus());
  for (const auto& [cost, vertex] : due_) {
    if (distances_[vertex] < cost) continue;
    relax(&distances_[child.first], &reached_by_[child.first], child.size,
          {cell_.row(child, direction_, vertex), cost}, reached_by_[vertex]);
    counters_.arcs_relaxed += child.size;
  }
}

// Returns the best promise of the vertices that it leaves waiting.
Cost CellSearch::leave(const Cell::Child& child, const Goal& goal, Cost most) {
  Cost waiting = kInfinity;
  for (Vertex vertex = child.first; vertex < child.first + child.size; ++vertex) {
    const Cost reached = distances_[vertex];
    if (!(reached < passed_[vertex] && promise(vertex) + goal.rest < goal.best)) continue;
    if (promise(vertex) > most) {
      waiting = std::min(waiting, promise(vertex));
      continue;
    }
    passed_[vertex] = reached;
    check_interrupts_at(++counters_.vertices_settled);
    counters_.arcs_relaxed += arcs_.of(vertex).size();
    for (const LocalArcs::Arc& arc : arcs_.of(vertex)) {
      const Cost cost = reached + arc.costs[static_cast<size_t>(direction_)];
      if (cost < distances_[arc.other])
        enter(arc.other, cost, {arrival_by(arc, vertex), reached_by(vertex).start});
    }
  }
  return waiting;
}

void CellSearch::try_target(const Cell::Child& child, const Goal::Target& target, Goal& goal) const {
  assert(target.costs.size() == child.size);
  for (Vertex i = 0; i < child.size; ++i) {
    if (!(distances_[child.first + i] + target.costs[i] < goal.best)) continue;
    goal.best = distances_[child.first + i] + target.costs[i];
    goal.met_at = child.first + i;
  }
}

void CellSearch::run(Goal& goal) {
  for (const Goal::Target& target : goal.targets) cell_.child_with(target.child, target.costs.size());
  // Only a negative cost, in a damaged matrix, can take so many.
  uint64_t turns_left = (distances_.size() + turns_.size()) * (has_estimates_ ? distances_.size() + 1 : 2);
  while (queue_.least() + goal.rest < goal.best) {
    const Cost floor = queue_.least();
    const uint32_t number = queue_.pop();
    if (turns_[number] != floor) continue;
    turns_[number] = kInfinity;
    const Cell::Child child = cell_.child(number);
    cell_.require(floor >= 0 && turns_left-- > 0, "A cost is impossible.");
    const Cost most = has_estimates_ ? floor * kTurnsReach : kInfinity;
    cross(child, goal, most);
    schedule(number, leave(child, goal, most));
    for (const Goal::Target& target : goal.targets) {
      if (target.child == number) try_target(child, target, goal);
    }
  }
}

std::vector<Cost> CellSearch::boundary_distances() {
  std::vector<Cost> costs(cell_.head().boundary);
  for (uint32_t number = 0; number < costs.size(); ++number)
    costs[number] = distances_[cell_.boundary(number)];
  return costs;
}

}  // namespace roadnet::hiti
