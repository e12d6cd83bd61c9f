// The search up to a root, on which every query of the hierarchy rests.
//
// A walk visits the nodes from its start's home to the root. At each it holds a distance for every vertex of
// the node's front: it relaxes the node's rows, and climbs by copying the borders' distances to their
// positions in the parent's front.
//
// It lists the nodes of its way a block ahead of the one that it is in, so that their costs are on their way
// from memory meanwhile.
//
// It may have several starts. It begins at the lowest, and takes in each other start at the node that owns
// it. The ends of an edge always lie on one way to the root; a start that does not is left for another walk.
#pragma once

#include <boost/container/small_vector.hpp>
#include <span>
#include <vector>

#include "base/min_plus.h"
#include "graph/search.h"
#include "index/hierarchy/vias.h"

namespace roadnet::hierarchy {

// How a walk came to one of the rows that it visited, which are counted from the root down.
struct RowArrival {
  static constexpr uint32_t kStart = UINT32_MAX;

  uint32_t from = kStart;  // another of those rows
  Vertex vertex = kNoVertex;
  DirectedArc arc{};
};

// Of a node's costs. Large nodes lie near the root, and are mostly in the cache already.
inline constexpr uint64_t kMostPrefetched = 512;

// With the nodes after it, which in its block are likely to be its ancestors.
inline void prefetch_node(ChunkStore& store, NodeRef ref) {
  prefetch_blob(store, topology_key(block_of(ref)), BlockHeader::node_offset(index_of(ref)),
                8 * sizeof(Node));
}

class Walk {
 public:
  struct Visit {
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): list_block sets the rest
    explicit Visit(const std::byte* stored) : node(load<Node>(stored)) {}

    NodeRef ref;
    Node node;
    BlobKey costs;
    bool is_narrow;
    size_t front;      // where its distances start
    size_t positions;  // where its borders' positions start

    CostWidth cost_width() const { return CostWidth(is_narrow); }
  };

  Walk(const Stored& stored, Direction direction);

  // Vertices are numbered from the leaves up.
  static Vertex lowest_of(Endpoints starts) { return std::ranges::min(starts, {}, &Endpoint::vertex).vertex; }

  // `home` is that of the lowest start.
  void start(Endpoints starts, NodeRef home);
  // Walks all the way to the root, and removes from `starts` those that it took in.
  void run(std::vector<Endpoint>& starts);
  // The starts that it has not come to, and those that it has.
  Endpoints starts_ahead() const { return {ahead_.data(), ahead_.size()}; }
  std::vector<Endpoint> starts_taken() const;

  // Settles the current node's rows and passes their distances on, leaving out rows at `bound` or beyond.
  void relax(Cost bound);
  // Moves to the parent; false at the root.
  bool climb();

  // Lets go of its chunks; what it found stays.
  void release() {
    topology_.release();
    costs_.release();
    codings_.release();
  }

  const Visit& current() const { return visits_[at_]; }
  std::span<const Visit> visits() const { return {visits_.data(), at_ + 1}; }
  std::span<const Cost> front(const Visit& visit) const {
    return {fronts_.data() + visit.front, visit.node.width()};
  }
  const SearchCounters& counters() const { return counters_; }

  // Appends the arcs by which a row of the given visit was reached, from there back to a start, which it
  // returns.
  Vertex trace(size_t visit, uint32_t row, std::vector<DirectedArc>& arcs);
  // The same for all rows at once. Appends one for each.
  void trace_all(std::vector<RowArrival>& arrivals);

 private:
  struct TakenStart {
    Endpoint start;
    size_t visit;
  };

  template <class T, size_t kUsual>
  using Buffer = boost::container::small_vector<T, kUsual>;

  void list_block(NodeRef ref);
  void look_ahead() {
    if (at_ >= last_block_ && next_ != NodeRef::kNone) list_block(next_);
  }
  void pass_on(const Visit& child, const Visit& parent);
  void take_starts();
  template <class Number>
  void relax_as(Cost bound, MinPlusKernels::RelaxTable kernel);
  template <class Number>
  void relax_in_pieces(uint32_t settled, MinPlusKernels::RelaxTable kernel);
  void mark_tight_rows(const Visit& visit, std::span<Cost> limits, std::span<uint64_t> rows);

  const Stored& stored_;
  const MinPlusKernels& kernels_ = min_plus();
  Direction direction_;
  BlobReader topology_;
  BlobReader costs_;
  Codings codings_;
  Buffer<Endpoint, 8> ahead_;
  Buffer<TakenStart, 8> taken_;
  Buffer<Visit, 64> visits_;  // those after the current one are only listed
  size_t at_ = 0;
  size_t last_block_ = 0;          // the first visit of the block that was listed last
  NodeRef next_ = NodeRef::kNone;  // the first node that is not listed
  size_t listed_width_ = 0;
  size_t listed_borders_ = 0;
  Buffer<Cost, 2048> fronts_;  // these two only grow
  Buffer<Position, 2048> positions_;
  SearchCounters counters_;
};

}  // namespace roadnet::hierarchy
