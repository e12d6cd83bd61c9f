// The sweep of sweep.cpp for many sources, depth first. A node needs only the distances of its ancestors, so
// a stack holds them, which stays in the processor's cache; a table of all vertices would not.
//
// Each row also has the least of its lanes. Arcs that put even that beyond the limit are passed over, and so
// is a subtree that has no source and no border within the limit.
#include "index/hierarchy/lane_sweep.h"

#include "graph/id_map.h"
#include "index/hierarchy/sweep.h"

namespace roadnet::hierarchy {
namespace {

class DepthFirstSweep : public LaneSweep {
 public:
  DepthFirstSweep(const Stored& stored, Direction direction, size_t lanes)
      : stored_(stored),
        inwards_(opposite(direction)),
        lanes_(lanes),
        walk_(stored, direction),
        nodes_(*stored.store),
        positions_(*stored.store),
        costs_(*stored.costs),
        codings_(stored),
        unreached_(lanes, kInfinity) {}

  size_t lanes() const override { return lanes_; }
  uint64_t least_work() const override { return 200; }

  void run(const EndpointLists& sources, Cost max_cost, const Visitor& visit) override {
    assert(sources.size() <= lanes_);
    limit_ = std::min(max_cost, std::numeric_limits<Cost>::max());
    entered_ = 0;
    const std::vector<NodeRef> roots = walk_from(sources);
    // Within a limit, the next sources will need most of the same pages.
    std::optional<Scanning> scanning;
    if (limit_ == std::numeric_limits<Cost>::max()) scanning.emplace(*stored_.store, stored_.costs);
    for (const NodeRef root : roots) {
      for (enter(root); !path_.empty();) {
        if (path_.back().next_child != NodeRef::kNone) {
          enter(path_.back().next_child);
        } else {
          leave(sources.size(), visit);
        }
      }
    }
  }

 private:
  // A node on the way from the root to where the sweep is.
  struct Frame {
    NodeRef next_child;
    Vertex first_vertex;
    uint32_t level;
    uint32_t first_row;    // on the stack
    uint32_t first_front;  // in fronts_
    uint32_t width;
    uint8_t rows;
    bool is_twin;
    bool has_sources;  // in its subtree
  };

  Cost* row_at(uint32_t row) { return rows_.data() + size_t{row} * lanes_; }

  // Returns the roots that the walks come to.
  std::vector<NodeRef> walk_from(const EndpointLists& sources) {
    std::vector<NodeRef> roots;
    walked_ = IdMap(1024);
    walked_rows_.clear();
    for (size_t lane = 0; lane < sources.size(); ++lane) {
      walk_up(walk_, sources[lane], [&](const Walk::Visit& visit, std::span<const Cost> distances) {
        Vertex& first = walked_[static_cast<uint32_t>(visit.ref)];
        if (first == kNoVertex) {
          first = static_cast<Vertex>(walked_rows_.size() / lanes_);
          walked_rows_.resize(walked_rows_.size() + distances.size() * lanes_, kInfinity);
          if (visit.node.parent == NodeRef::kNone) roots.push_back(visit.ref);
        }
        for (size_t row = 0; row < distances.size(); ++row) {
          Cost& known = walked_rows_[(first + row) * lanes_ + lane];
          known = std::min(known, distances[row]);
        }
      });
    }
    return roots;
  }

  Node read_node(NodeRef ref) {
    if (std::exchange(block_, block_of(ref)) != block_of(ref)) {
      nodes_.open(topology_key(block_));
      positions_.open(topology_key(block_));
      header_ = nodes_.at<BlockHeader>(0);
      coding_ = codings_.of(block_, header_);
      costs_.open(coding_.costs_key(block_, inwards_));
    }
    const auto node = nodes_.at<Node>(BlockHeader::node_offset(index_of(ref)));
    check_interrupts_at(++entered_);
    stored_.store->require(node.has_sound_shape() &&
                               uint64_t{node.first_vertex} + node.rows <= stored_.header.vertex_slots &&
                               (path_.empty() ? node.borders == 0 : node.level < path_.back().level),
                           "A node has an impossible shape or level.");
    stored_.store->require(entered_ <= uint64_t{stored_.header.vertex_slots} + stored_.header.added_links,
                           "A node is its own sibling.");
    return node;
  }

  void enter(NodeRef ref) {
    const Node node = read_node(ref);
    Frame parent{};
    if (!path_.empty()) {
      path_.back().next_child = node.next_sibling;
      parent = path_.back();
    }
    const Vertex walked =
        path_.empty() || parent.has_sources ? walked_.find(static_cast<uint32_t>(ref)) : kNoVertex;
    const Frame frame{node.first_child,
                      node.first_vertex,
                      node.level,
                      parent.first_row + parent.rows,
                      parent.first_front + parent.width,
                      node.width(),
                      node.rows,
                      (node.flags & Node::kTwin) != 0,
                      walked != kNoVertex};
    make_room(frame);
    if (!fill_front(node, frame, parent) && !frame.has_sources) return;
    coding_.cost_width().with_number_type([&]<class Number>(Number) { settle<Number>(node, frame, walked); });
    path_.push_back(frame);
  }

  void make_room(const Frame& frame) {
    if (nearest_.size() < frame.first_row + frame.rows) {
      nearest_.resize(size_t{2} * (frame.first_row + frame.rows));
      rows_.resize(nearest_.size() * lanes_);
    }
    if (fronts_.size() < frame.first_front + frame.width)
      fronts_.resize(size_t{2} * (frame.first_front + frame.width));
    if (arriving_.size() < frame.width) arriving_.resize(frame.width);
  }

  // Returns whether any border is within the limit.
  bool fill_front(const Node& node, const Frame& frame, const Frame& parent) {
    uint32_t* front = &fronts_[frame.first_front];
    std::iota(front, front + node.rows, frame.first_row);
    if (node.borders == 0) return false;
    const std::byte* positions = positions_.view(header_.position_offset(node.first_border, inwards_),
                                                 node.borders * sizeof(Position));
    Cost nearest = kInfinity;
    for (uint32_t border = 0; border < node.borders; ++border) {
      const auto position = load<Position>(positions, border);
      stored_.store->require(position < parent.width, "A node does not fit its parent.");
      front[node.rows + border] = fronts_[parent.first_front + position];
      nearest = std::min(nearest, nearest_[front[node.rows + border]]);
    }
    return nearest <= limit_;
  }

  template <class Number>
  void settle(const Node& node, const Frame& frame, Vertex walked) {
    const uint32_t* front = &fronts_[frame.first_front];
    const std::byte* arcs =
        costs_.view(uint64_t{node.first_arc} * sizeof(Number), node.arc_count() * sizeof(Number));
    for (uint32_t row = node.rows; row-- > 0;) {
      const Cost* from_below = frame.has_sources ? &walked_rows_[(walked + row) * lanes_] : unreached_.data();
      Cost nearest = frame.has_sources ? *std::min_element(from_below, from_below + lanes_) : kInfinity;
      WeightedRow* next = arriving_.data();
      const auto take = [&](uint32_t first, uint32_t end) {
        for (uint32_t column = first, arc = node.arc(row, first) - node.first_arc; column < end; ++column) {
          const Cost cost = load<Number>(arcs, arc++);
          const Cost least = nearest_[front[column]] + cost;
          *next = {reinterpret_cast<const std::byte*>(row_at(front[column])), cost};
          next += least <= limit_ ? 1 : 0;
          nearest = std::min(nearest, least);
        }
      };
      take(row + 1, node.rows);
      take(node.rows, node.width());
      nearest_[front[row]] = nearest;
      if (!(nearest <= limit_)) continue;
      std::copy_n(from_below, lanes_, row_at(front[row]));
      kernels_.relax_doubles(row_at(front[row]), lanes_, arriving_.data(), next - arriving_.data());
    }
  }

  // No node needs its rows any more. A twin's vertex is visited at its home.
  void leave(size_t sources, const Visitor& visit) {
    const Frame& frame = path_.back();
    for (uint32_t row = 0; row < frame.rows && !frame.is_twin; ++row) {
      if (nearest_[frame.first_row + row] <= limit_)
        visit(frame.first_vertex + row, {row_at(frame.first_row + row), sources});
    }
    path_.pop_back();
  }

  const Stored& stored_;
  Direction inwards_;
  size_t lanes_;
  const MinPlusKernels& kernels_ = min_plus();
  Walk walk_;
  BlobReader nodes_;
  BlobReader positions_;
  BlobReader costs_;
  Codings codings_;
  uint32_t block_ = UINT32_MAX;
  BlockHeader header_;
  Coding coding_;
  Cost limit_ = 0;
  uint64_t entered_ = 0;

  IdMap walked_;  // for each node above a source, where its rows are among the next
  std::vector<Cost> walked_rows_;
  std::vector<Cost> unreached_;

  std::vector<Frame> path_;
  LargeVector<Cost> rows_;        // the stack; a row whose least is beyond the limit holds anything
  std::vector<Cost> nearest_;     // the least of each row
  std::vector<uint32_t> fronts_;  // for each frame, the row at each position
  std::vector<WeightedRow> arriving_;
};

}  // namespace

std::unique_ptr<LaneSweep> lane_sweep(const Stored& stored, Direction direction, size_t lanes) {
  return std::make_unique<DepthFirstSweep>(stored, direction, lanes);
}

}  // namespace roadnet::hierarchy
