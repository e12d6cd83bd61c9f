// A vertex's parent is a neighbour on a tight edge that is nearer by more than rounding, which rules out
// cycles. One that has only neighbours as far as itself, by edges of no cost, is attached afterwards by a
// search from the root.
#include "graph/tree.h"

#include "base/monitor.h"
#include "graph/grouped.h"

namespace roadnet {
namespace {

constexpr size_t kBatchEdges = 512;

struct Link {
  Vertex parent = kNoVertex;
  Vertex child = kNoVertex;
  EdgeId edge = -1;
  Cost cost = 0;
};

class TreeScan {
 public:
  TreeScan(const StoredGraph& graph, Direction direction, const DistanceTable& table, Cost max_cost,
           const TreeSink& sink)
      : graph_(graph),
        cursor_(graph),
        inwards_(opposite(direction)),
        table_(table),
        max_cost_(max_cost),
        sink_(sink),
        ids_(graph.header.vertex_slots),
        parents_(graph.header.vertex_slots, kNoVertex) {}

  void run(Endpoints roots) {
    std::vector<Vertex> attached;
    for (const Endpoint root : roots) {
      if (distance(root.vertex) == root.cost && matters(root.cost) &&
          std::exchange(parents_[root.vertex], root.vertex) == kNoVertex)
        attached.push_back(root.vertex);
    }
    const Scanning scanning(*graph_.store, graph_.costs);
    const Vertex count = graph_.header.vertex_slots;
    for (Vertex first = 0; first < count; first += graph_.header.group_size()) {
      check_interrupts_at(first);
      const Vertex end = std::min(first + graph_.header.group_size(), count);
      if (std::none_of(table_.of(first), table_.of(end), [&](Cost cost) { return matters(cost); })) continue;
      cursor_.prefetch_after(first);
      for (Vertex vertex = first; vertex < end; ++vertex) ids_[vertex] = cursor_.id(vertex);
      for (Vertex vertex = first; vertex < end; ++vertex) {
        if (parents_[vertex] == kNoVertex && matters(distance(vertex))) find_parent(vertex, end);
      }
    }
    for (const Vertex root : attached) emit({root, root, -1, distance(root)});
    for (const Link& link : waiting_for_id_) emit(link);
    if (!undecided_.empty()) attach_undecided(attached);
    sink_(batch_);
  }

 private:
  Cost distance(Vertex vertex) const { return *table_.of(vertex); }
  // A parent can be a rounding error further than its child.
  bool matters(Cost cost) const { return cost < kInfinity && cost <= max_cost_ * (1 + 1e-9); }

  void find_parent(Vertex vertex, Vertex known_ids) {
    const Cost own = distance(vertex);
    Link best;
    cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      const Cost before = distance(half.other);
      if (!graph_.weighing().is_tight(before, half.cost(inwards_), own) || before >= own * (1 - 1e-11))
        return true;
      best = {half.other, vertex, half.edge, half.cost(inwards_)};
      return false;
    });
    if (best.parent != kNoVertex) {
      parents_[vertex] = best.parent;
      return best.parent < known_ids ? emit(best) : waiting_for_id_.push_back(best);
    }
    cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      if (graph_.weighing().is_tight(distance(half.other), half.cost(inwards_), own)) {
        undecided_.push_back({half.other, vertex, half.edge, half.cost(inwards_)});
      }
    });
  }

  void attach_undecided(std::vector<Vertex>& attached) {
    const size_t choices = undecided_.size();
    const auto links = Grouped<size_t>::of(parents_.size(), [&](auto&& add) {
      for (size_t i = 0; i < choices; ++i) add(undecided_[i].parent, i);
      for (Vertex child = 0; child < parents_.size(); ++child) {
        if (parents_[child] != kNoVertex && parents_[child] != child) add(parents_[child], choices + child);
      }
    });
    for (size_t next = 0; next < attached.size(); ++next) {
      check_interrupts_at(next);
      for (const size_t link : links[attached[next]]) {
        if (link >= choices) {
          attached.push_back(static_cast<Vertex>(link - choices));
        } else if (const Link& chosen = undecided_[link]; parents_[chosen.child] == kNoVertex) {
          parents_[chosen.child] = chosen.parent;
          attached.push_back(chosen.child);
          emit(chosen);
        }
      }
    }
  }

  void emit(const Link& link) {
    if (distance(link.child) > max_cost_) return;
    batch_.push_back({ids_[link.child], ids_[link.parent], link.edge, link.cost, distance(link.child)});
    if (batch_.size() < kBatchEdges) return;
    sink_(batch_);
    batch_.clear();
  }

  const StoredGraph& graph_;
  GraphCursor cursor_;
  Direction inwards_;
  const DistanceTable& table_;
  Cost max_cost_;
  const TreeSink& sink_;
  LargeVector<VertexId> ids_;
  LargeVector<Vertex> parents_;
  LargeVector<Link> waiting_for_id_;
  std::vector<Link> undecided_;
  std::vector<TreeEdge> batch_;
};

}  // namespace

void tree_from_distances(const StoredGraph& graph, Endpoints roots, Direction direction,
                         const DistanceTable& table, Cost max_cost, const TreeSink& sink) {
  TreeScan(graph, direction, table, max_cost, sink).run(roots);
}

}  // namespace roadnet
