// The exact distance from any vertex to fixed ends, found when it is first asked for (Strasser and Zeitz's
// CH-Potentials). A walk back from the ends gives the best way straight down from their ancestors. Any vertex
// does either that, or goes up one arc and on from there; so a node's rows follow from its borders, and those
// from its parent. Vertices that are near each other share nearly all of that work.
#include "index/hierarchy/estimate.h"

#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {
namespace {

class LazyDistances : public Estimate {
 public:
  LazyDistances(const Stored& stored, Endpoints ends)
      : store_(*stored.store),
        costs_store_(*stored.costs),
        homes_(store_),
        topology_(store_),
        costs_(costs_store_),
        codings_(stored) {
    distances_.reserve(16384);
    fronts_.reserve(256);
    Walk walk(stored, Direction::kBackward);
    for (std::vector<Endpoint> rest(ends.begin(), ends.end()); !rest.empty();) {
      walk.run(rest);
      for (const Walk::Visit& visit : walk.visits()) {
        Vertex& first = downward_[static_cast<uint32_t>(visit.ref)];
        if (first == kNoVertex) {
          first = static_cast<Vertex>(downward_distances_.size());
          downward_distances_.resize(first + visit.node.rows, kInfinity);
        }
        for (uint32_t row = 0; row < visit.node.rows; ++row)
          downward_distances_[first + row] =
              std::min(downward_distances_[first + row], walk.front(visit)[row]);
      }
    }
  }

  Cost from(Vertex vertex) override {
    if (vertex - last_.first_vertex >= last_.rows) {
      homes_.open(homes_key(vertex / kHomesPerPage));
      last_ = front_of(homes_.at<NodeRef>(vertex % kHomesPerPage * sizeof(NodeRef)));
      store_.require(vertex - last_.first_vertex < last_.rows, "A vertex has the wrong node.");
    }
    return distances_[last_.first + vertex - last_.first_vertex];
  }

 private:
  struct Front {
    size_t first = 0;  // among the distances
    Vertex first_vertex = 0;
    uint32_t rows = 0;
    uint32_t width = 0;
  };
  struct Waiting {
    NodeRef ref;
    BlockHeader block;
    CostWidth cost_width;
    Node node;
  };

  Front front_of(NodeRef ref) {
    Front above;
    for (waiting_.clear(); ref != NodeRef::kNone; ref = waiting_.back().node.parent) {
      if (const Vertex known = numbers_.find(static_cast<uint32_t>(ref)); known != kNoVertex) {
        above = fronts_[known];
        break;
      }
      topology_.open(topology_key(block_of(ref)));
      const auto block = topology_.at<BlockHeader>(0);
      const Waiting next{ref, block, codings_.of(block_of(ref), block).cost_width(),
                         topology_.at<Node>(BlockHeader::node_offset(index_of(ref)))};
      store_.require(
          next.node.has_sound_shape() && (waiting_.empty() || next.node.level > waiting_.back().node.level),
          "A node has an impossible shape or level.");
      topology_.prefetch(next.block.position_offset(next.node.first_border, Direction::kForward));
      const size_t number_size = next.cost_width.bytes();
      prefetch_blob(costs_store_, up_costs_key(block_of(ref)), next.node.first_arc * number_size,
                    next.node.arc_count() * number_size);
      waiting_.push_back(next);
    }
    for (; !waiting_.empty(); waiting_.pop_back()) above = settle(waiting_.back(), above);
    return above;
  }

  Front settle(const Waiting& waiting, const Front& parent) {
    check_interrupts_at(fronts_.size() + 1);
    const Node& node = waiting.node;
    const Front front{distances_.size(), node.first_vertex, node.rows, node.width()};
    distances_.resize(front.first + front.width, kInfinity);
    Cost* own = &distances_[front.first];
    if (node.borders > 0) {
      topology_.open(topology_key(block_of(waiting.ref)));
      const std::byte* positions =
          topology_.view(waiting.block.position_offset(node.first_border, Direction::kForward),
                         node.borders * sizeof(Position));
      for (uint32_t border = 0; border < node.borders; ++border) {
        const auto position = load<Position>(positions, border);
        store_.require(position < parent.width, "A node does not fit its parent.");
        own[node.rows + border] = distances_[parent.first + position];
      }
    }
    if (const Vertex first = downward_.find(static_cast<uint32_t>(waiting.ref)); first != kNoVertex)
      std::copy_n(&downward_distances_[first], node.rows, own);
    costs_.open(up_costs_key(block_of(waiting.ref)));
    waiting.cost_width.with_number_type([&]<class Number>(Number) { settle_rows<Number>(node, own); });
    numbers_[static_cast<uint32_t>(waiting.ref)] = static_cast<Vertex>(fronts_.size());
    return fronts_.emplace_back(front);
  }

  template <class Number>
  void settle_rows(const Node& node, Cost* own) {
    const MinPlusKernels::LeastSum least_sum = std::is_same_v<Number, Cost>
                                                   ? kernels_.least_sum_of_doubles
                                                   : kernels_.least_sum_of_floats_and_doubles;
    for (uint32_t row = 0; row < node.rows && node.borders > 0; ++row) {
      const std::byte* arcs =
          costs_.view(uint64_t{node.arc(row, node.rows)} * sizeof(Number), node.borders * sizeof(Number));
      own[row] = std::min(own[row],
                          least_sum(arcs, reinterpret_cast<const std::byte*>(own + node.rows), node.borders));
    }
    const std::byte* triangle =
        costs_.view(uint64_t{node.first_arc} * sizeof(Number), node.triangle_arcs() * sizeof(Number));
    for (uint32_t row = node.rows - 1U, arc = node.triangle_arcs(); row-- > 0;) {
      Cost least = own[row];
      for (uint32_t column = node.rows - 1U; column > row; --column)
        least = std::min(least, load<Number>(triangle, --arc) + own[column]);
      own[row] = least;
    }
  }

  ChunkStore& store_;
  ChunkStore& costs_store_;
  const MinPlusKernels& kernels_ = min_plus();
  BlobReader homes_;
  BlobReader topology_;
  BlobReader costs_;
  Codings codings_;
  IdMap downward_{64};  // where a node's rows are among the next
  std::vector<Cost> downward_distances_;
  IdMap numbers_{256};  // of the fronts, by node
  std::vector<Front> fronts_;
  LargeVector<Cost> distances_;
  std::vector<Waiting> waiting_;
  Front last_;
};

}  // namespace

std::unique_ptr<Estimate> estimate_to(const Stored& stored, Endpoints ends) {
  return std::make_unique<LazyDistances>(stored, ends);
}

}  // namespace roadnet::hierarchy
