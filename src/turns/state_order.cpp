// The turns are never all in memory. Junctions are numbered by the first of their edges in the order, so once
// those before some junction have been expanded, every earlier edge has all its arcs. Its states are then
// written and forgotten, and only those of the separators above are left waiting.
#include "turns/state_order.h"

#include <map>
#include <numeric>

#include "graph/group.h"
#include "turns/expansion.h"

namespace roadnet {
namespace {

constexpr uint32_t kClosed = UINT32_MAX;

// Its vertices are the `open` edges, joined where they meet.
Adjacency line_graph(const NumberedEdges& roads, std::span<const uint32_t> open) {
  Grouped<uint32_t> around = roads.by_vertex();
  {
    std::vector<uint32_t> numbers(roads.ends.size(), kClosed);
    for (uint32_t number = 0; number < open.size(); ++number) numbers[open[number]] = number;
    for (uint32_t& edge : around.values) edge = numbers[edge];
  }
  Adjacency graph;
  graph.first.reserve(open.size() + 1);
  graph.neighbours.reserve(count_turns(roads) - around.values.size());
  for (uint32_t number = 0; number < open.size(); ++number) {
    check_interrupts_at(number);
    const auto first = std::ssize(graph.neighbours);
    const EdgeEnds ends = roads.ends[open[number]];
    for (const Vertex end : {ends.source, ends.target}) {
      std::ranges::copy_if(around[end], std::back_inserter(graph.neighbours),
                           [&](uint32_t other) { return other != kClosed && other != number; });
    }
    std::sort(graph.neighbours.begin() + first, graph.neighbours.end());
    graph.neighbours.erase(std::unique(graph.neighbours.begin() + first, graph.neighbours.end()),
                           graph.neighbours.end());
    graph.end_vertex();
  }
  return graph;
}

// States in the order of their edges.
class StateNumbers {
 public:
  StateNumbers(const TurnGraph& graph, std::span<const uint32_t> edge_order, Grouped<uint32_t> around)
      : firsts_(edge_order.size() + 1), by_slot_(std::move(around)), earliest_(by_slot_.size(), kClosed) {
    {
      std::vector<uint32_t> ranks(graph.roads.header.edge_count, kClosed);
      for (uint32_t rank = 0; rank < edge_order.size(); ++rank) ranks[edge_order[rank]] = rank;
      for (uint32_t& edge : by_slot_.values) edge = ranks[edge];
    }
    uint64_t total = 0;
    for_each_direction(graph, [&](State state, uint32_t histories) {
      firsts_[by_slot_[state.tail][state.slot] + 1] += histories;
      check_graph_size(total += histories, 0);
    });
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    for (Vertex junction = 0; junction < earliest_.size(); ++junction) {
      if (const uint32_t rank = std::ranges::min(by_slot_[junction]); rank != kClosed)
        earliest_[junction] = firsts_[rank];
    }

    ids.resize(total);
    std::vector<Vertex> next = firsts_;
    std::vector<Vertex> numbers(by_slot_.values.size());
    for_each_direction(graph, [&](State state, uint32_t histories) {
      Vertex& number = next[by_slot_[state.tail][state.slot]];
      (state.backwards ? round_loops_[state.id()] : numbers[by_slot_.first[state.tail] + state.slot]) =
          number;
      for (; state.history < histories; ++state.history) ids[number++] = state.id();
    });
    by_slot_.values = std::move(numbers);
  }

  Vertex of(VertexId id) {
    const State state = State::of(id);
    return state.history +
           (state.backwards ? round_loops_.find(id - state.history) : by_slot_[state.tail][state.slot]);
  }
  // No turn at this junction or a later one joins a state before this.
  Vertex earliest_at(Vertex junction) const { return std::min<Vertex>(earliest_[junction], firsts_.back()); }

  // A node whose edges have too many histories becomes a chain.
  SeparatorTree tree(std::span<const SeparatorTree::Node> of_edges) const {
    const auto states_of = [&](const SeparatorTree::Node& node) {
      return std::pair(firsts_[node.first_vertex], firsts_[node.first_vertex + node.rows]);
    };
    std::vector<uint32_t> numbers{0};
    for (const SeparatorTree::Node& node : of_edges) {
      const auto [first, end] = states_of(node);
      numbers.push_back(numbers.back() + (end - first + kMaxRows - 1) / kMaxRows);
    }
    SeparatorTree tree;
    tree.nodes.reserve(numbers.back());
    for (const SeparatorTree::Node& node : of_edges) {
      for (auto [first, end] = states_of(node); first < end; first += kMaxRows)
        tree.nodes.push_back(
            {static_cast<uint32_t>(tree.nodes.size() + 1), first, std::min(kMaxRows, end - first), 0, 0});
      tree.nodes.back().parent = node.parent == SeparatorTree::kNoParent ? node.parent : numbers[node.parent];
    }
    return tree;
  }

  std::vector<VertexId> ids;

 private:
  template <class Visit>
  static void for_each_direction(const TurnGraph& graph, Visit&& visit) {
    Junctions junctions(graph.roads);
    Movements movements = graph.movements();
    for (Vertex junction = 0; junction < graph.roads.header.vertex_slots; ++junction) {
      check_interrupts_at(junction);
      for (const Travel& exit : junctions.exits(junction))
        visit(exit.state, movements.history_count(exit.edge));
    }
  }

  std::vector<Vertex> firsts_;  // of the edge of each rank
  Grouped<uint32_t> by_slot_;   // the rank of its edge, and in the end its first state
  std::vector<Vertex> earliest_;
  IdMap round_loops_;
};

// Holds arcs until both they and their states' other arcs can be written.
class WaitingArcs {
 public:
  WaitingArcs(ChunkStore& store, SeparatorTree& tree, std::span<const VertexId> ids)
      : ids_(ids), groups_(store, GraphKind::kArcs, false), borders_(tree, true) {}

  void add(Vertex tail, Vertex head, TurnCost turn, bool is_stored) {
    assert(std::min(tail, head) >= written_);
    if (is_stored || tail < head)
      list_of(tail).push_back({tail, is_stored, {arc_id(tail, head), head, turn}});
    if (head != tail && (is_stored || head < tail))
      list_of(head).push_back({head, is_stored, {arc_id(tail, head), tail, turn}});
  }

  // All the states before `end` have their arcs.
  void write_up_to(Vertex end) {
    while (written_ < end && (written_ + kRun <= end || end == ids_.size())) write_run();
  }
  bool fits() const { return borders_.fits(); }
  GraphHeader finish() { return groups_.finish(); }

 private:
  static constexpr Vertex kRun = 128;

  struct Half {
    Vertex owner;
    bool is_stored;
    HalfLink link;
  };

  std::vector<Half>& list_of(Vertex state) {
    if (last_list_ == nullptr || state / kRun != last_run_) last_list_ = &waiting_[last_run_ = state / kRun];
    return *last_list_;
  }

  void write_run() {
    const std::vector<Half> run = std::move(list_of(written_));
    waiting_.erase(last_run_);
    last_list_ = nullptr;
    const auto by_owner = Grouped<uint32_t>::of(kRun, [&](auto&& add) {
      for (uint32_t i = 0; i < run.size(); ++i) add(run[i].owner % kRun, i);
    });
    for (Vertex place = 0; place < kRun && written_ < ids_.size(); ++place, ++written_) {
      for (const uint32_t i : by_owner[place]) {
        const HalfLink& link = run[i].link;
        if (run[i].is_stored) groups_.add_half(link);
        borders_.add(link.other,
                     tail_of_arc(link.edge) == written_ ? Direction::kForward : Direction::kBackward);
      }
      groups_.end_vertex(ids_[written_]);
      borders_.end_vertex();
    }
  }

  std::span<const VertexId> ids_;
  GroupWriter groups_;
  BorderFinder borders_;
  std::map<uint32_t, std::vector<Half>> waiting_;  // by run of states
  std::vector<Half>* last_list_ = nullptr;
  uint32_t last_run_ = 0;
  Vertex written_ = 0;
};

}  // namespace

void TurnCount::add(EdgeEnds ends, std::span<const VertexId> ids) {
  degrees_.resize(ids.size());
  const auto meet_at = [&](Vertex vertex) {
    turns_ += 2 * degrees_[vertex]++ + 1;
    if (degrees_[vertex] > kMostJunctionEdges) throw_too_many_edges(ids[vertex]);
  };
  meet_at(ends.source);
  if (ends.source != ends.target) meet_at(ends.target);
}

uint64_t count_turns(const NumberedEdges& roads) {
  TurnCount count;
  for (const EdgeEnds ends : roads.ends) count.add(ends, roads.ids);
  return count.turns();
}

uint64_t count_turns(const StoredGraph& roads) {
  GraphCursor cursor(roads);
  uint64_t turns = 0;
  for (Vertex vertex = 0; vertex < roads.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    uint64_t edges = 0;
    cursor.for_each_link(vertex, [&](const HalfEdge&, uint32_t) { ++edges; });
    turns += edges * edges;
  }
  return turns;
}

std::vector<uint8_t> open_directions(std::span<const Edge> edges) {
  std::vector<uint8_t> directions(edges.size());
  std::ranges::transform(edges, directions.begin(), [](const Edge& edge) {
    return (edge.cost < kInfinity ? 1 : 0) + (edge.reverse_cost < kInfinity ? 1 : 0);
  });
  return directions;
}

std::optional<SeparatorTree> order_edges(NumberedEdges& roads, std::span<const uint8_t> directions,
                                         Workers workers) {
  std::vector<uint32_t> open;
  std::vector<uint8_t> sizes;
  for (uint32_t edge = 0; edge < directions.size(); ++edge) {
    if (directions[edge] == 0) continue;
    open.push_back(edge);
    sizes.push_back(directions[edge]);
  }
  std::optional<SeparatorTree> tree;
  // Making the line graph again takes less time than keeping it would take memory.
  if (const auto order = dissection_order(line_graph(roads, open), workers))
    tree = nodes_in_order(line_graph(roads, open), *order, sizes);
  if (!tree) return tree;

  std::vector<Vertex> vertex_order;
  std::vector<bool> is_ordered(roads.ids.size());
  const auto take_ends = [&](EdgeEnds ends) {
    for (const Vertex end : {ends.source, ends.target}) {
      if (!is_ordered[end]) vertex_order.push_back(end);
      is_ordered[end] = true;
    }
  };
  for (uint32_t& edge : tree->order) take_ends(roads.ends[edge = open[edge]]);
  std::ranges::for_each(roads.ends, take_ends);
  roads.renumber(vertex_order);
  return tree;
}

std::optional<SeparatorTree> store_states(ChunkStore& store, TurnGraph& graph, SeparatorTree of_edges,
                                          Grouped<uint32_t> around) {
  StateNumbers numbers(graph, of_edges.order, std::move(around));
  SeparatorTree tree = numbers.tree(std::exchange(of_edges, {}).nodes);
  store.clear();
  WaitingArcs arcs(store, tree, numbers.ids);
  const auto adding = [&](bool is_stored) -> LinkVisitor {
    return [&, is_stored](const Link& arc) {
      arcs.add(numbers.of(arc.source), numbers.of(arc.target), arc.turn, is_stored);
    };
  };
  const LinkVisitor allowed = adding(true);
  const LinkVisitor forbidden = adding(false);
  Expansion expansion(graph);
  const Vertex count = graph.roads.header.vertex_slots;
  for (Vertex junction = 0; junction < count && arcs.fits(); ++junction) {
    if (junction % 4096 == 0) report_progress("listing the turns", junction, count);
    arcs.write_up_to(numbers.earliest_at(junction));
    expansion.expand(junction, allowed, forbidden);
  }
  if (arcs.fits()) arcs.write_up_to(static_cast<Vertex>(numbers.ids.size()));
  if (!arcs.fits()) return std::nullopt;
  graph.states = finish_shape(store, arcs.finish(), std::move(numbers.ids));
  return tree;
}

}  // namespace roadnet
