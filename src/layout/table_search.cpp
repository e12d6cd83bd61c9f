// Labels are settled in order of cost, so one is needed only if it spends less than all that its state has
// settled. Without a budget nothing is spent, and this is Dijkstra's search.
#include "layout/table_search.h"

#include "base/monitor.h"
#include "graph/search.h"

namespace roadnet::layout {
namespace {

constexpr uint64_t kBytesPerNumber = 40;  // in the map of ids, at its usual load
constexpr uint64_t kBytesPerQueued = 12;

}  // namespace

TableSearch::TableSearch(Fetch fetch, Movements* turns, const Pricing& pricing, VertexId start, double budget,
                         uint64_t memory_limit)
    : fetch_(std::move(fetch)),
      turns_(turns),
      pricing_(pricing),
      budget_(budget * (1 + 1e-12)),
      memory_limit_(memory_limit) {
  if (turns_ != nullptr) states_.emplace_back();
  offer({0, 0, 0, number(start), 0, kNone, kNone});
}

Vertex TableSearch::number(VertexId id) {
  Vertex& vertex = numbers_[id];
  if (vertex == kNoVertex) {
    vertex = static_cast<Vertex>(nodes_.size());
    nodes_.push_back({id});
    if (turns_ == nullptr) states_.emplace_back();
  }
  return vertex;
}

uint64_t TableSearch::bytes_used() const {
  return nodes_.size() * (sizeof(Node) + kBytesPerNumber) + arcs_.size() * sizeof(Arc) +
         states_.size() * (sizeof(StateLabels) + (turns_ != nullptr ? kBytesPerNumber : 0)) +
         labels_.size() * (sizeof(Label) + kBytesPerQueued);
}

bool TableSearch::has_room_for(uint64_t arcs) const {
  return bytes_used() + arcs * (sizeof(Arc) + (sizeof(Node) + kBytesPerNumber) / 2) <= memory_limit_ / 2;
}

void TableSearch::check_memory() const {
  if (bytes_used() <= memory_limit_ && std::max(labels_.size(), arcs_.size()) < kNone / 2) return;
  throw_search_too_large(memory_limit_, nodes_.size(), labels_.size());
}

void TableSearch::add(const TableArc& arc) {
  Node& tail = nodes_[number(arc.from)];
  if (tail.is_fetched) return;
  arcs_.push_back(
      {arc.edge, arc.cost, arc.spend, number(arc.to), tail.first_arc, arc.backwards, arc.is_one_way});
  tail.first_arc = static_cast<uint32_t>(arcs_.size() - 1);
  if (++steps_ % 256 == 0) check_memory();
}

void TableSearch::offer(const Label& label) {
  StateLabels& state = states_[label.state];
  if (label.spent > budget_ || label.spent >= state.least_spent || label.cost == kInfinity) return;
  const Label* cheapest = state.cheapest == kNone ? nullptr : &labels_[state.cheapest];
  if (cheapest != nullptr && cheapest->cost <= label.cost && cheapest->spent <= label.spent) return;
  const auto number = static_cast<uint32_t>(labels_.size());
  if (cheapest == nullptr || label.cost <= cheapest->cost) state.cheapest = number;
  labels_.push_back(label);
  queue_.push(label.cost, number);
  if (++steps_ % 256 == 0) check_memory();
}

uint32_t TableSearch::settle_next(Cost max_cost) {
  while (!queue_.empty() && queue_.least() <= max_cost) {
    const uint32_t number = queue_.pop();
    check_interrupts_at(number);
    StateLabels& state = states_[labels_[number].state];
    if (labels_[number].spent >= state.least_spent) continue;
    state.least_spent = labels_[number].spent;
    return number;
  }
  return kNone;
}

void TableSearch::expand(uint32_t number) {
  const Label& from = labels_[number];
  Node& node = nodes_[from.vertex];
  if (!node.is_fetched && !has_all_arcs_) has_all_arcs_ = fetch_(node.id, *this);
  if (!std::exchange(node.is_fetched, true)) {
    // In the order of their ids, so that ties do not break by where the rows lie.
    sorted_.clear();
    for (uint32_t at = node.first_arc; at != kNone; at = arcs_[at].next)
      sorted_.emplace_back(arcs_[at].edge, at);
    std::ranges::sort(sorted_, std::greater());
    node.first_arc = kNone;
    for (const auto& [edge, at] : sorted_) arcs_[at].next = std::exchange(node.first_arc, at);
  }
  if (turns_ != nullptr) return take_turns(number);
  for (uint32_t at = node.first_arc; at != kNone; at = arcs_[at].next) {
    const Arc& arc = arcs_[at];
    offer({from.cost + arc.cost, from.spent + arc.spend, arc.cost, arc.head, arc.head, number, at});
  }
}

uint32_t TableSearch::state_of(uint32_t arc, uint32_t history) {
  Vertex& state = state_numbers_[int64_t{history} << 32 | arc];
  if (state == kNoVertex) {
    state = static_cast<uint32_t>(states_.size());
    states_.push_back({.history = history});
  }
  return state;
}

void TableSearch::take_turns(uint32_t number) {
  const Label& from = labels_[number];
  const Node& node = nodes_[from.vertex];
  const auto way = [&](const Arc& arc, Vertex far_end) {
    return Way{arc.edge, far_end, far_end == from.vertex, arc.backwards != 0, arc.is_one_way != 0};
  };
  exits_.clear();
  for (uint32_t at = node.first_arc; at != kNone; at = arcs_[at].next)
    exits_.push_back(way(arcs_[at], arcs_[at].head));
  std::span<const Movement> movements;
  if (from.previous != kNone)
    movements = turns_->from(node.id, way(arcs_[from.arc], labels_[from.previous].vertex),
                             states_[from.state].history, exits_);
  for (uint32_t at = node.first_arc, exit = 0; at != kNone; at = arcs_[at].next, ++exit) {
    const Arc& arc = arcs_[at];
    const Movement movement = movements.empty() ? Movement{0, 0, 0} : movements[exit];
    const Cost step = pricing_.weigh({movement.cost, movement.reluctance}) + arc.cost;
    if (step < kInfinity)
      offer({from.cost + step, from.spent + arc.spend, step, arc.head, state_of(at, movement.history), number,
             at});
  }
}

Path TableSearch::path_to(VertexId end) {
  uint32_t number = settle_next(kInfinity);
  for (; number != kNone && nodes_[labels_[number].vertex].id != end; number = settle_next(kInfinity))
    expand(number);
  Path path;
  for (; number != kNone && labels_[number].previous != kNone; number = labels_[number].previous) {
    const Arc& arc = arcs_[labels_[number].arc];
    path.push_back({nodes_[labels_[labels_[number].previous].vertex].id, arc.edge, labels_[number].step});
  }
  std::ranges::reverse(path);
  pricing_.weighing.to_costs(path);
  return path;
}

// With reluctance it goes on for as long as any label that it has made is within the limit.
void TableSearch::tree(Cost max_cost, const TreeSink& sink) {
  const Weighing weighing = pricing_.weighing;
  std::vector<TreeEdge> batch;
  Cost horizon = max_cost;
  size_t seen = 0;
  const auto next = [&] {
    for (; weighing.has_reluctance() && seen < labels_.size(); ++seen) {
      if (weighing.cost_of(labels_[seen].cost) <= max_cost) horizon = std::max(horizon, labels_[seen].cost);
    }
    return settle_next(horizon);
  };
  for (uint32_t number = next(); number != kNone; number = next()) {
    const Label& label = labels_[number];
    const VertexId id = nodes_[label.vertex].id;
    // With turns a vertex is come to in several states, and is expanded at the first.
    if (const Cost cost = weighing.cost_of(label.cost); !nodes_[label.vertex].is_fetched && cost <= max_cost)
      batch.push_back(label.previous == kNone
                          ? TreeEdge{id, id, -1, 0, 0}
                          : TreeEdge{id, nodes_[labels_[label.previous].vertex].id, arcs_[label.arc].edge,
                                     weighing.cost_of(label.step), cost});
    if (batch.size() == 1024) sink(std::exchange(batch, {}));
    expand(number);
  }
  sink(batch);
}

}  // namespace roadnet::layout
