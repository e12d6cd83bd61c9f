// A route has hundreds of edges, but only a dozen arcs of the hierarchy. So each amount is added to those
// arcs, and at the end each shortcut passes its total on to its two halves, down to the edges.
//
// A route that is put together from shortcuts can run round a cycle of no cost, which its path leaves out.
// The rare route that has two edges cheap enough for that is unpacked by itself.
#include "query/edge_flows.h"

#include "graph/shortcut_search.h"
#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet {
namespace {

// Adds up steps in the network's graph as travel along the roads.
class RoadFlows {
 public:
  explicit RoadFlows(Network& network) : graph_(network.graph()) {
    if (network.turns() != nullptr) states_.emplace(*network.turns());
  }

  StateMap* states() { return states_ ? &*states_ : nullptr; }

  // With turns, a route has already travelled an edge at its first state.
  void start(Vertex vertex, double amount) {
    if (states_) add_to_state(vertex, amount);
  }
  void travel(const PathStep& step, double amount) {
    states_ ? add_to_state(head_of_arc(step.edge), amount) : add_to_edge(step.edge, step.from, false, amount);
  }

  std::vector<EdgeFlow> finish() {
    for (Vertex state = 0; state < of_states_.size(); ++state) {
      check_interrupts_at(state);
      if (of_states_[state] == 0) continue;
      const Travel travel = states_->travel_at(state);
      add_to_edge(travel.edge, states_->junctions().cursor().id(travel.state.tail), travel.state.backwards,
                  of_states_[state]);
    }
    interruptible_sort(flows_, [](const EdgeFlow& a, const EdgeFlow& b) { return a.edge < b.edge; });
    return std::move(flows_);
  }

 private:
  void add_to_state(Vertex state, double amount) {
    if (of_states_.empty()) of_states_.resize(graph_.checked_size());
    graph_.store->require(state < of_states_.size(), "A vertex number is out of range.");
    of_states_[state] += amount;
  }

  void add_to_edge(EdgeId edge, VertexId from, bool backwards_round_loop, double amount) {
    Vertex& number = numbers_[edge];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(flows_.size());
      flows_.push_back({edge, from});
    }
    EdgeFlow& flow = flows_[number];
    (flow.from == from && !backwards_round_loop ? flow.along : flow.against) += amount;
  }

  const StoredGraph& graph_;
  std::optional<StateMap> states_;
  LargeVector<double> of_states_;
  IdMap numbers_;
  std::vector<EdgeFlow> flows_;
};

// The two least costs among some edges.
struct Cheapest {
  Cost least = kInfinity;
  Cost second = kInfinity;

  Cheapest with(Cheapest other) const {
    return {std::min(least, other.least), std::min({std::max(least, other.least), second, other.second})};
  }
};

class ShortcutFlows {
 public:
  ShortcutFlows(std::unique_ptr<ShortcutSearch> search, const StoredGraph& graph, size_t memory,
                RoadFlows& roads)
      : search_(std::move(search)),
        graph_(graph),
        most_arcs_(std::min<size_t>(memory / kBytesPerArc, INT32_MAX)),
        roads_(roads),
        numbers_(graph) {}

  // False if there is no route.
  bool add(Endpoints starts, Endpoints ends, double amount) {
    search_->find_route(starts, ends, route_);
    if (route_.cost == kInfinity) return false;
    if (arcs_.size() > most_arcs_) pass_down();
    roads_.start(route_.ends.source, amount);
    taken_.clear();
    Cheapest cheapest;
    for (const ArcKey key : route_.arcs) {
      taken_.push_back(number_of(key));
      cheapest = cheapest.with(arcs_[taken_.back()].cheapest);
    }
    if (cheapest.second <= route_.cost * 1e-10) {
      add_edge_by_edge(amount);
    } else {
      for (const uint32_t number : taken_) arcs_[number].amount += amount;
    }
    return true;
  }

  void pass_down() {
    for (size_t number = arcs_.size(); number-- > 0;) {
      check_interrupts_at(number);
      const LoadedArc& arc = arcs_[number];
      if (arc.amount == 0 || arc.second == kNothing) continue;
      if (arc.second == kEdge) {
        roads_.travel(steps_[arc.first], arc.amount);
      } else {
        arcs_[arc.first].amount += arc.amount;
        arcs_[arc.second].amount += arc.amount;
      }
    }
    arcs_.clear();
    steps_.clear();
    numbers_.clear();
  }

 private:
  static constexpr size_t kBytesPerArc = 128;  // with its number, and room for the arrays to grow
  static constexpr uint32_t kEdge = UINT32_MAX;
  static constexpr uint32_t kNothing = UINT32_MAX - 1;

  struct LoadedArc {
    uint32_t first;   // the number of its first half, or its place in steps_
    uint32_t second;  // that of its second half, kEdge or kNothing
    Cheapest cheapest;
    double amount = 0;
  };

  uint32_t number_of(ArcKey key) {
    return numbers_.of(
        key, [&](ArcKey arc) { return search_->meaning_of(arc); },
        [&](const ArcMeaning& meaning, uint32_t first, uint32_t second) {
          if (std::holds_alternative<ArcHalves>(meaning)) {
            arcs_.push_back({first, second, arcs_[first].cheapest.with(arcs_[second].cheapest)});
          } else if (const auto* step = std::get_if<PathStep>(&meaning)) {
            arcs_.push_back({static_cast<uint32_t>(steps_.size()), kEdge, {step->cost}});
            steps_.push_back(*step);
          } else {
            arcs_.push_back({0, kNothing, {}});
          }
        });
  }

  void add_edge_by_edge(double amount) {
    Path path;
    std::ranges::reverse(taken_);
    for (uint64_t pieces = 1; !taken_.empty(); ++pieces) {
      check_interrupts_at(pieces);
      graph_.store->require(pieces < uint64_t{graph_.header.vertex_slots} * 8 + 200'000,
                            "A shortcut contains itself.");
      const LoadedArc& arc = arcs_[taken_.back()];
      taken_.pop_back();
      if (arc.second == kEdge) {
        path.push_back(steps_[arc.first]);
      } else if (arc.second != kNothing) {
        taken_.insert(taken_.end(), {arc.second, arc.first});
      }
    }
    remove_cycles(path, GraphCursor(graph_).id(route_.ends.target));
    for (const PathStep& step : path) roads_.travel(step, amount);
  }

  std::unique_ptr<ShortcutSearch> search_;
  const StoredGraph& graph_;
  size_t most_arcs_;
  RoadFlows& roads_;
  ArcNumbers numbers_;
  LargeVector<LoadedArc> arcs_;  // by number
  std::vector<PathStep> steps_;
  ShortcutRoute route_;
  std::vector<uint32_t> taken_;  // the numbers of the route's arcs
};

// Calls add(starts, ends, amount) once for each pair that needs a search, with those of one start together.
// Returns the sum of the amounts for which that found no route.
template <class Add>
double for_each_pair(std::vector<Demand>& demands, StateMap* states, Add&& add) {
  std::erase_if(demands,
                [](const Demand& demand) { return !is_searchable(demand.ends) || demand.amount == 0; });
  interruptible_sort(demands, [](const Demand& a, const Demand& b) {
    return std::tie(a.ends.source, a.ends.target, a.amount) <
           std::tie(b.ends.source, b.ends.target, b.amount);
  });
  EndpointLists starts;
  double stranded = 0;
  for (size_t next = 0; next < demands.size();) {
    report_progress("edge flows", next, demands.size());
    const VertexPair pair = demands[next].ends;
    if (next == 0 || demands[next - 1].ends.source != pair.source)
      starts = endpoints_for(states, {&pair.source, 1}, Direction::kForward);
    const EndpointLists ends = endpoints_for(states, {&pair.target, 1}, Direction::kBackward);
    double amount = 0;
    for (; next < demands.size() && demands[next].ends == pair; ++next) amount += demands[next].amount;
    if (starts[0].empty() || ends[0].empty() || !add(starts[0], ends[0], amount)) stranded += amount;
  }
  return stranded;
}

}  // namespace

Flows edge_flows(Network& network, std::vector<Demand> demands, size_t memory) {
  RoadFlows roads(network);
  if (const HierarchyType* hierarchy = current_hierarchy(network)) {
    ShortcutFlows shortcuts(hierarchy->shortcut_search(network), network.graph(), memory, roads);
    const double stranded = for_each_pair(
        demands, roads.states(),
        [&](Endpoints starts, Endpoints ends, double amount) { return shortcuts.add(starts, ends, amount); });
    shortcuts.pass_down();
    return {roads.finish(), stranded};
  }
  Router router(network, kAutoMethod, Wanted::kPaths);
  Path path;
  const double stranded =
      for_each_pair(demands, roads.states(), [&](Endpoints starts, Endpoints ends, double amount) {
        if (router.search().distance(starts, ends) == kInfinity) return false;
        path.clear();
        roads.start(router.search().last_path(path).source, amount);
        for (const PathStep& step : path) roads.travel(step, amount);
        return true;
      });
  return {roads.finish(), stranded};
}

}  // namespace roadnet
