// Asking what an arc really costs may mean reading a row, so a label enters the queue at the graph's own cost
// and is charged only when it comes to the front. If it then turns out dearer, it queues again. With a good
// estimate most are never charged.
//
// The labels of a vertex are settled in order of cost, so one is needed only if it spends less than all
// before it. Without a budget nothing is spent, and each vertex is settled once.
//
// An estimate knows nothing of an end that the terms cut off. A slow search back from the ends finds that
// out.
#include "graph/guided_search.h"

#include <cmath>

namespace roadnet {
namespace {

constexpr uint64_t kSettledPerProbe = 8;
constexpr uint64_t kSettledBeforeProbing = 256;
constexpr uint32_t kPageVertices = 8;
constexpr uint64_t kBytesPerState = 24;
constexpr uint64_t kBytesPerQueued = 24;

// The same edge as its other end sees it.
HalfEdge turned(const HalfEdge& half, Vertex owner) {
  return half.other == owner ? half : HalfEdge{half.edge, half.in, half.out, owner};
}

}  // namespace

GuidedSearch::GuidedSearch(const StoredGraph& graph, Direction direction, ArcTerms& terms, Estimate* estimate,
                           Limits limits)
    : cursor_(graph),
      probe_cursor_(graph),
      weighing_(graph.weighing()),
      direction_(direction),
      terms_(terms),
      estimate_(estimate),
      limits_{limits.budget * (1 + 1e-12), limits.memory, limits.is_timed_with_reluctance} {
  labels_.reserve(1024);
  states_.reserve(4096);
  states_.push_back({0});  // of every label that has come to an end
}

uint32_t GuidedSearch::state_of(Vertex vertex) {
  if (vertex == kNoVertex) return 0;
  Vertex& first = pages_[vertex / kPageVertices];
  if (first == kNoVertex) {
    cursor_.prefetch(vertex);
    first = static_cast<Vertex>(states_.size());
    states_.resize(first + kPageVertices);
  }
  const uint32_t number = first + vertex % kPageVertices;
  if (states_[number].estimate < 0) {
    // Of routes that tie, the one that has come furthest goes first. Otherwise a grid would be searched
    // whole.
    states_[number].estimate =
        estimate_ == nullptr ? 0 : (1 + weighing_.rounding()) * estimate_->from(vertex);
    ++vertices_reached_;
  }
  return number;
}

bool GuidedSearch::is_beaten(const Label& label) const {
  if (!limits_.is_timed_with_reluctance) return label.spent >= states_[label.state].least_spent;
  const auto [first, end] = settled_.equal_range(label.state);
  return std::any_of(first, end, [&](const auto& entry) {
    const Label& other = labels_[entry.second];
    // One that is not charged yet may spend more.
    return (other.spent == label.spent && label.is_charged != 0) ||
           (other.spent <= label.spent && weighing_.cost_of(other.cost) <= weighing_.cost_of(label.cost));
  });
}

void GuidedSearch::enqueue(uint32_t number, Cost estimate) {
  const Label& label = labels_[number];
  if (label.cost < kInfinity &&
      (label.previous == kNone ||
       (max_cost_ && weighing_.cost_of(labels_[label.previous].cost) <= *max_cost_)))
    horizon_ = std::max(horizon_, label.cost);
  if (label.cost + estimate < kInfinity && label.spent <= limits_.budget)
    queue_.push(label.cost + estimate, number);
}

void GuidedSearch::offer(Label label) {
  label.state = state_of(label.vertex);
  const State state = states_[label.state];
  if (is_beaten(label)) return;
  if (labels_.size() * (sizeof(Label) + kBytesPerQueued) + states_.size() * kBytesPerState > limits_.memory ||
      labels_.size() == kNone) {
    throw_search_too_large(limits_.memory, vertices_reached_, labels_.size());
  }
  labels_.push_back(label);
  enqueue(static_cast<uint32_t>(labels_.size() - 1), state.estimate);
}

void GuidedSearch::start_at(Vertex vertex, Charge charge) {
  offer({charge.cost, charge.spend, charge.cost, vertex, kNone, start_count_++, 1});
}

void GuidedSearch::charge(Label& label) {
  const Label& before = labels_[label.previous];
  Charge charged{};
  if (label.vertex == kNoVertex) {
    charged = terms_.last_charge(label.slot, label.step, before.cost);
  } else if (const HalfEdge half = cursor_.half_edge(before.vertex, label.slot);
             direction_ == Direction::kForward) {
    charged = terms_.charge(before.vertex, half, before.cost);
  } else {
    charged = terms_.charge(half.other, turned(half, before.vertex), before.cost);
  }
  label.cost = before.cost + charged.cost;
  label.spent = before.spent + charged.spend;
  label.step = charged.cost;
  label.is_charged = 1;
}

void GuidedSearch::prefetch_next() {
  if (const Vertex vertex = labels_[queue_.front()].vertex; vertex != kNoVertex) cursor_.prefetch(vertex);
}

uint32_t GuidedSearch::settle_next(Cost max_cost) {
  for (uint64_t popped = 1; !queue_.empty() && queue_.least() <= max_cost; ++popped) {
    check_interrupts_at(popped);
    const uint32_t number = queue_.pop();
    Label& label = labels_[number];
    State& state = states_[label.state];
    if (!queue_.empty()) prefetch_next();
    if (is_beaten(label)) continue;
    if (label.is_charged == 0) {
      const Cost hoped = label.cost;
      charge(label);
      if (is_beaten(label) || label.spent > limits_.budget) continue;
      if (label.cost > hoped) {
        enqueue(number, state.estimate);
        continue;
      }
    }
    state.least_spent = label.spent;
    if (limits_.is_timed_with_reluctance) settled_.emplace(label.state, number);
    check_interrupts_at(++counters_.vertices_settled);
    return number;
  }
  return kNone;
}

void GuidedSearch::expand(uint32_t number) {
  const Label from = labels_[number];
  cursor_.for_each_edge(from.vertex, [&](const HalfEdge& half, uint32_t slot) {
    const Cost cost = half.cost(direction_);
    if (cost == kInfinity || half.other == from.vertex) return;
    ++counters_.arcs_relaxed;
    offer({from.cost + cost, from.spent, cost, half.other, number, slot, 0});
  });
}

// One step of a search back from the ends, until that meets a settled vertex.
bool GuidedSearch::is_cut_off() {
  if (to_probe_.empty()) return true;
  const Vertex vertex = to_probe_.front();
  to_probe_.pop_front();
  const Vertex first = pages_.find(vertex / kPageVertices);
  const bool is_start = std::ranges::any_of(
      std::span(labels_).first(std::min<size_t>(start_count_, labels_.size())),
      [&](const Label& label) { return label.previous == kNone && label.vertex == vertex; });
  is_probing_ =
      !is_start && (first == kNoVertex || states_[first + vertex % kPageVertices].least_spent == kInfinity);
  probe_cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
    if (half.in == kInfinity || probed_.find(half.other) != kNoVertex ||
        !terms_.is_open(half.other, turned(half, vertex)))
      return;
    probed_[half.other] = 0;
    to_probe_.push_back(half.other);
  });
  return false;
}

std::optional<GuidedSearch::Found> GuidedSearch::run_to(Endpoints ends, Cost bound) {
  assert(direction_ == Direction::kForward);
  for (const Endpoint end : ends) to_probe_.push_back(end.vertex);
  is_probing_ = true;
  while ((found_ = settle_next(std::nextafter(bound, -1.0))) != kNone) {
    const Label label = labels_[found_];
    if (label.vertex == kNoVertex) {
      uint32_t first = found_;
      while (labels_[first].previous != kNone) first = labels_[first].previous;
      return Found{label.cost, labels_[first].slot, label.slot, label.step};
    }
    for (uint32_t end = 0; end < ends.size(); ++end) {
      if (ends[end].vertex == label.vertex)
        offer({label.cost + ends[end].cost, label.spent, ends[end].cost, kNoVertex, found_, end, 0});
    }
    expand(found_);
    const uint64_t settled = counters_.vertices_settled;
    if (is_probing_ && settled >= kSettledBeforeProbing && settled % kSettledPerProbe == 0 && is_cut_off())
      break;
  }
  return std::nullopt;
}

void GuidedSearch::path(Path& path) {
  assert(found_ != kNone);
  const auto first = std::ssize(path);
  for (const Label* at = &labels_[labels_[found_].previous]; at->previous != kNone;
       at = &labels_[at->previous]) {
    check_interrupts_at(path.size());
    const Vertex tail = labels_[at->previous].vertex;
    path.push_back({cursor_.id(tail), cursor_.half_edge(tail, at->slot).edge, at->step});
  }
  std::reverse(path.begin() + first, path.end());
}

void GuidedSearch::run_within(Cost max_cost, const std::function<void(Vertex, Cost)>& visit) {
  assert(estimate_ == nullptr);
  if (weighing_.has_reluctance()) max_cost_ = max_cost;
  for (;;) {
    const Cost limit = max_cost_ ? horizon_ : max_cost;
    if (const uint32_t number = settle_next(limit); number != kNone) {
      visit(labels_[number].vertex, labels_[number].cost);
      expand(number);
    } else if (!max_cost_ || horizon_ == limit) {
      return;
    }
  }
}

// Many searches from the same starts come to more than one search of the whole graph, which then takes over.
Cost AvoidingSearch::distance(Endpoints starts, Endpoints ends) {
  constexpr uint64_t kWorkOfAnEstimate = 500;
  constexpr uint64_t kWorkPerSettled = 4;
  search_.reset();
  if (!std::ranges::equal(starts, starts_)) {
    starts_.assign(starts.begin(), starts.end());
    work_from_starts_ = 0;
  }
  if (work_from_starts_ > graph_.header.vertex_slots) return plain_.distance(starts, ends);
  if (!std::ranges::equal(ends, ends_)) {
    estimate_ = make_estimate_(ends);
    ends_.assign(ends.begin(), ends.end());
  }
  GuidedSearch& search = search_.emplace(graph_, Direction::kForward, static_cast<ArcTerms&>(*this),
                                         estimate_.get(), GuidedSearch::Limits{});
  for (const Endpoint start : starts) search.start_at(start.vertex, {start.cost});
  const std::optional<GuidedSearch::Found> found = search.run_to(ends);
  counters_ = counters_ + search.counters();
  work_from_starts_ += kWorkOfAnEstimate + kWorkPerSettled * search.counters().vertices_settled;
  if (!found) return kInfinity;
  joined_ = {starts[found->start].vertex, ends[found->end].vertex};
  return found->cost;
}

VertexPair AvoidingSearch::last_path(Path& path) {
  if (!search_) return plain_.last_path(path);
  search_->path(path);
  return joined_;
}

}  // namespace roadnet
