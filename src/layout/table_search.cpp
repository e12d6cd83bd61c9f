// Labels are settled in order of cost, so one is needed only if it spends less than all that its vertex has
// settled. Without a budget nothing is spent, and this is Dijkstra's search.
#include "layout/table_search.h"

#include "base/error.h"
#include "base/monitor.h"

namespace roadnet::layout {
namespace {

constexpr uint64_t kBytesPerNumber = 40;  // in the map of ids, at its usual load
constexpr uint64_t kBytesPerQueued = 12;

}  // namespace

TableSearch::TableSearch(Fetch fetch, VertexId start, double budget, uint64_t memory_limit)
    : fetch_(std::move(fetch)), budget_(budget * (1 + 1e-12)), memory_limit_(memory_limit) {
  offer({0, 0, number(start), kNone, kNone});
}

Vertex TableSearch::number(VertexId id) {
  Vertex& vertex = numbers_[id];
  if (vertex == kNoVertex) {
    vertex = static_cast<Vertex>(nodes_.size());
    nodes_.push_back({id});
  }
  return vertex;
}

uint64_t TableSearch::bytes_used() const {
  return nodes_.size() * (sizeof(Node) + kBytesPerNumber) + arcs_.size() * sizeof(Arc) +
         labels_.size() * (sizeof(Label) + kBytesPerQueued);
}

bool TableSearch::has_room_for(uint64_t arcs) const {
  return bytes_used() + arcs * (sizeof(Arc) + (sizeof(Node) + kBytesPerNumber) / 2) <= memory_limit_ / 2;
}

void TableSearch::check_memory() const {
  if (bytes_used() <= memory_limit_ && std::max(labels_.size(), arcs_.size()) < kNone / 2) return;
  throw Error(sqlstate::kLimitExceeded,
              concat("the search needs more than roadnet.search_memory, ", memory_limit_ >> 10, " kB"),
              "Raise that setting, or narrow the search by a condition or a tighter budget.",
              concat("It has reached ", nodes_.size(), " vertices by ", labels_.size(), " paths."));
}

void TableSearch::add(const TableArc& arc) {
  Node& tail = nodes_[number(arc.from)];
  if (tail.is_fetched) return;
  arcs_.push_back({arc.edge, arc.cost, arc.spend, number(arc.to), tail.first_arc});
  tail.first_arc = static_cast<uint32_t>(arcs_.size() - 1);
  if (++steps_ % 256 == 0) check_memory();
}

void TableSearch::offer(const Label& label) {
  Node& node = nodes_[label.vertex];
  if (label.spent > budget_ || label.spent >= node.least_spent || label.cost == kInfinity) return;
  const Label* cheapest = node.cheapest == kNone ? nullptr : &labels_[node.cheapest];
  if (cheapest != nullptr && cheapest->cost <= label.cost && cheapest->spent <= label.spent) return;
  const auto number = static_cast<uint32_t>(labels_.size());
  if (cheapest == nullptr || label.cost <= cheapest->cost) node.cheapest = number;
  labels_.push_back(label);
  queue_.push(label.cost, number);
  if (++steps_ % 256 == 0) check_memory();
}

uint32_t TableSearch::settle_next(Cost max_cost) {
  while (!queue_.empty() && queue_.least() <= max_cost) {
    const uint32_t number = queue_.pop();
    check_interrupts_at(number);
    Node& node = nodes_[labels_[number].vertex];
    if (labels_[number].spent >= node.least_spent) continue;
    node.least_spent = labels_[number].spent;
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
  for (uint32_t at = node.first_arc; at != kNone; at = arcs_[at].next) {
    offer({from.cost + arcs_[at].cost, from.spent + arcs_[at].spend, arcs_[at].head, number, at});
  }
}

Path TableSearch::path_to(VertexId end) {
  uint32_t number = settle_next(kInfinity);
  for (; number != kNone && nodes_[labels_[number].vertex].id != end; number = settle_next(kInfinity))
    expand(number);
  Path path;
  for (; number != kNone && labels_[number].previous != kNone; number = labels_[number].previous) {
    const Arc& arc = arcs_[labels_[number].arc];
    path.push_back({nodes_[labels_[labels_[number].previous].vertex].id, arc.edge, arc.cost});
  }
  std::ranges::reverse(path);
  return path;
}

void TableSearch::tree(Cost max_cost, const TreeSink& sink) {
  std::vector<TreeEdge> batch;
  for (uint32_t number = settle_next(max_cost); number != kNone; number = settle_next(max_cost)) {
    const Label& label = labels_[number];
    const VertexId id = nodes_[label.vertex].id;
    batch.push_back(label.previous == kNone
                        ? TreeEdge{id, id, -1, 0, 0}
                        : TreeEdge{id, nodes_[labels_[label.previous].vertex].id, arcs_[label.arc].edge,
                                   arcs_[label.arc].cost, label.cost});
    if (batch.size() == 1024) sink(std::exchange(batch, {}));
    expand(number);
  }
  sink(batch);
}

}  // namespace roadnet::layout
