// Unlike a query's, these walks go all the way to the root, so that they also serve the next route.
#include "index/hierarchy/shortcut_search.h"

#include <deque>

#include "index/hierarchy/unpack.h"

namespace roadnet::hierarchy {
namespace {

// The walks from a list of endpoints: one for each way to a root that they lie on.
class Walks {
 public:
  Walks(const Stored& stored, Direction direction) : stored_(stored), direction_(direction) {}

  void start_at(Endpoints starts) {
    if (std::ranges::equal(starts, starts_)) return;
    starts_.assign(starts.begin(), starts.end());
    for (rest_ = starts_, count_ = 0; !rest_.empty(); ++count_) {
      if (count_ == walks_.size()) walks_.emplace_back(stored_, direction_);
      walks_[count_].run(rest_);
      if (count_ > 0) walks_[count_].release();  // a large junction must not pin many pages
    }
  }
  size_t size() const { return count_; }
  Walk& operator[](size_t number) { return walks_[number]; }

 private:
  const Stored& stored_;
  Direction direction_;
  std::vector<Endpoint> starts_;
  std::vector<Endpoint> rest_;
  std::deque<Walk> walks_;
  size_t count_ = 0;
};

class WalkedRoutes : public ShortcutSearch {
 public:
  WalkedRoutes(const Stored& stored, const StoredGraph& graph)
      : forward_(stored, Direction::kForward),
        backward_(stored, Direction::kBackward),
        cursor_(graph),
        vias_(stored, graph.header.has_arcs()) {}

  void find_route(Endpoints starts, Endpoints ends, ShortcutRoute& route) override {
    forward_.start_at(starts);
    backward_.start_at(ends);
    Summit best;
    for (size_t up = 0; up < forward_.size(); ++up) {
      for (size_t down = 0; down < backward_.size(); ++down) meet(forward_[up], backward_[down], best);
    }
    route.cost = best.cost;
    if (best.cost == kInfinity) return;
    arcs_.clear();
    route.ends.source = best.up->trace(best.up->visits().size() - best.depth, best.row, arcs_);
    std::ranges::reverse(arcs_);
    route.ends.target = best.down->trace(best.down->visits().size() - best.depth, best.row, arcs_);
    route.arcs.resize(arcs_.size());
    std::ranges::transform(arcs_, route.arcs.begin(), key_of);
  }

  ArcMeaning meaning_of(ArcKey key) override {
    const DirectedArc arc = arc_of(key);
    vias_.open(arc.block);
    const Via via = vias_.of(arc.arc, arc.down);
    if (via.is_triangle()) return halves_of(via);
    if (via.is_nothing()) return std::monostate();
    const HalfEdge half = cursor_.half_edge(via.lower(), via.slot());
    return PathStep{cursor_.id(arc.down ? half.other : via.lower()), half.edge,
                    arc.down ? half.in : half.out};
  }

 private:
  // Where a route turns from going up to going down.
  struct Summit {
    Cost cost = kInfinity;
    Walk* up = nullptr;
    Walk* down = nullptr;
    size_t depth = 0;  // of its node; 1 is the root's
    uint32_t row = 0;
  };

  // From the lowest common node up, as a query breaks its ties.
  static void meet(Walk& up, Walk& down, Summit& best) {
    const auto at = [](const Walk& walk, size_t depth) -> const Walk::Visit& {
      return walk.visits()[walk.visits().size() - depth];
    };
    const size_t most = std::min(up.visits().size(), down.visits().size());
    size_t depth = 0;
    while (depth < most && at(up, depth + 1).ref == at(down, depth + 1).ref) ++depth;
    for (; depth > 0; --depth) {
      const std::span<const Cost> from_start = up.front(at(up, depth));
      const std::span<const Cost> to_end = down.front(at(down, depth));
      for (uint32_t row = 0; row < at(up, depth).node.rows; ++row) {
        const Cost cost = from_start[row] + to_end[row];
        if (cost < best.cost) best = {cost, &up, &down, depth, row};
      }
    }
  }

  Walks forward_;
  Walks backward_;
  GraphCursor cursor_;
  ViaReader vias_;
  std::vector<DirectedArc> arcs_;
};

}  // namespace

std::unique_ptr<ShortcutSearch> shortcut_search(const Stored& stored, const StoredGraph& graph) {
  return std::make_unique<WalkedRoutes>(stored, graph);
}

}  // namespace roadnet::hierarchy
