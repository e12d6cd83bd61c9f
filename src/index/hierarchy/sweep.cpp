// Distances to every vertex. The walks up from the sources fill in their ancestors. The nodes are then
// visited from the roots down, and each row takes the least over its arcs from the later vertices of its
// front, which are final by then.
#include "index/hierarchy/sweep.h"

#include <array>
#include <bitset>
#include <map>

#include "base/monitor.h"
#include "index/hierarchy/block.h"

namespace roadnet::hierarchy {
namespace {

class Descent {
 public:
  Descent(const Stored& stored, Direction direction, DistanceTable& table)
      : stored_(stored),
        inwards_(opposite(direction)),
        table_(table),
        costs_(*stored.costs),
        codings_(stored) {}

  // A build puts parents in later blocks than their children. Only nodes that new edges have moved must wait.
  void run() {
    const uint32_t blocks = stored_.header.block_count;
    if (blocks > 0) open(blocks - 1);  // fails on a damaged count before it sizes anything
    done_.resize(blocks);
    for (uint32_t block = blocks; block-- > 0;) {
      check_interrupts();
      for (size_t index = open(block).nodes.size(); index-- > 0;) {
        const NodeRef parent = open(block).nodes[index].parent;
        if (parent == NodeRef::kNone ||
            (block_of(parent) < blocks && done_[block_of(parent)][index_of(parent)])) {
          settle_with_waiting(node_ref(block, index));
        } else {
          waiting_.emplace(parent, node_ref(block, index));
        }
      }
    }
    stored_.store->require(waiting_.empty(), "A node has no way to a root.");
  }

 private:
  const Topology& open(uint32_t block) {
    if (std::exchange(block_, block) == block) return topology_;
    topology_ = Topology::read(stored_, block);
    coding_ = codings_.of(block, topology_.header());
    costs_.open(coding_.costs_key(block, inwards_));
    numbers_ = costs_.view(0, topology_.arc_count * coding_.cost_width().bytes());
    return topology_;
  }

  void settle_with_waiting(NodeRef first) {
    settle(first);
    if (waiting_.empty()) return;
    std::vector<NodeRef> parents{first};
    while (!parents.empty()) {
      const auto child = waiting_.find(parents.back());
      if (child == waiting_.end()) {
        parents.pop_back();
        continue;
      }
      check_interrupts();
      parents.push_back(waiting_.extract(child).mapped());
      settle(parents.back());
    }
  }

  void settle(NodeRef ref) {
    const Node& node = open(block_of(ref)).nodes[index_of(ref)];
    coding_.cost_width().with_number_type([&]<class Number>(Number) { settle_rows<Number>(node); });
    done_[block_of(ref)][index_of(ref)] = true;
  }

  template <class Number>
  void settle_rows(const Node& node) {
    Cost* distances = table_.of(0);
    Cost* own = distances + node.first_vertex;
    const Vertex* borders = topology_.borders(inwards_).vertices.data() + node.first_border;
    for (uint32_t row = node.rows; row-- > 0;) {
      Cost best = own[row];
      for (uint32_t border = 0, arc = node.arc(row, node.rows); border < node.borders; ++border) {
        best = std::min(best, distances[borders[border]] + load<Number>(numbers_, arc + border));
      }
      for (uint32_t column = node.rows - 1; column > row; --column) {
        best = std::min(best, own[column] + load<Number>(numbers_, node.arc(row, column)));
      }
      own[row] = best;
    }
  }

  const Stored& stored_;
  Direction inwards_;
  DistanceTable& table_;
  uint32_t block_ = kMaxBlocks;
  Topology topology_;
  BlobReader costs_;
  Codings codings_;
  Coding coding_;
  const std::byte* numbers_ = nullptr;
  std::vector<std::bitset<kMaxBlockNodes>> done_;
  std::multimap<NodeRef, NodeRef> waiting_;  // by parent
};

}  // namespace

void walk_up(Walk& walk, Endpoints sources,
             const std::function<void(const Walk::Visit&, std::span<const Cost>)>& use) {
  // At each node, a walk looks through all the starts that it has not come to.
  constexpr size_t kMostStarts = 16;
  std::vector<Endpoint> rest;
  for (size_t first = 0; first < sources.size(); first += kMostStarts) {
    const Endpoints some = sources.subspan(first, std::min(kMostStarts, sources.size() - first));
    for (rest.assign(some.begin(), some.end()); !rest.empty();) {
      check_interrupts();
      walk.run(rest);
      for (const Walk::Visit& visit : walk.visits()) use(visit, walk.front(visit).first(visit.node.rows));
    }
  }
  walk.release();
}

void sweep(const Stored& stored, Endpoints sources, Direction direction, DistanceTable& table) {
  assert(table.lanes() == 1);
  Walk walk(stored, direction);
  walk_up(walk, sources, [&](const Walk::Visit& visit, std::span<const Cost> distances) {
    stored.store->require(uint64_t{visit.node.first_vertex} + visit.node.rows <= stored.header.vertex_slots,
                          "A node has an impossible shape.");
    Cost* known = table.of(visit.node.first_vertex);
    for (size_t row = 0; row < distances.size(); ++row) known[row] = std::min(known[row], distances[row]);
  });
  const Scanning scanning(*stored.store, stored.costs);
  Descent(stored, direction, table).run();
}

}  // namespace roadnet::hierarchy
