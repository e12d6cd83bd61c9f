// A cell's blob: its head, its boundary, its children, its graph, a matrix of within edges for each child,
// and for each boundary vertex the tree of shortest paths from it. The trees are the paths of the cell's own
// within edges. Its estimates, if it has any, follow them.
#pragma once

#include "graph/local_graph.h"
#include "index/hiti/format.h"

namespace roadnet::hiti {

struct CellHead {
  CellRef ref;
  uint32_t vertices;
  uint32_t edges;
  uint32_t boundary;
  uint32_t children;
  uint32_t number_bytes;  // of the matrices: floats where that is exact
  uint32_t directions;    // 2 if each matrix is followed by its transpose, 1 if they are the same

  CostWidth cost_width() const { return CostWidth(number_bytes == sizeof(float)); }
};

struct StoredChild {
  CellRef ref;
  uint64_t boundary;
};

// How a search got into a vertex's child: twice the edge's number, plus one if it came to the edge's source.
using Arrival = uint32_t;
inline constexpr Arrival kFromStart = UINT32_MAX;

inline Arrival arrival_by(const LocalArcs::Arc& arc, Vertex from) {
  return 2 * arc.edge + (arc.other < from ? 1 : 0);
}
inline EdgeEnds ends_of(const LocalEdge& edge, Arrival arrival) {
  return arrival % 2 == 0 ? EdgeEnds{edge.source, edge.target} : EdgeEnds{edge.target, edge.source};
}
inline Cost cost_from(const LocalEdge& edge, Vertex end) {
  return end == edge.source ? edge.cost : edge.reverse_cost;
}
inline size_t arrival_bytes(const CellHead& head) { return head.edges < UINT16_MAX / 2 ? 2 : 4; }

// How a search reached a vertex: by which edge it came into the vertex's child, and where it started.
struct ReachedBy {
  Arrival arrival = kFromStart;
  Vertex start = 0;
};

// Of a path: an edge, or a within edge between two boundary vertices of a cell.
struct Piece {
  CellRef cell;
  uint32_t from;
  uint32_t to;
  PathStep step;

  bool is_edge() const { return cell.level == 0; }
};

// Reads a cell in place.
class Cell {
 public:
  // The vertices that are one child's boundary.
  struct Child {
    CellRef ref;
    Vertex first;
    Vertex size;
    uint64_t matrix_offset;
  };

  Cell(ChunkStore& store, CellRef ref);
  // A cell that is being built, and has no trees yet.
  Cell(ChunkStore& store, Bytes bytes);

  const CellHead& head() const { return head_; }
  bool is_leaf() const { return head_.ref.level == 1; }
  // Up to the end of the trees.
  uint64_t bytes() const {
    return trees_offset_ + uint64_t{head_.boundary} * head_.vertices * arrival_bytes(head_);
  }
  void require(bool sound, const char* how) const { store_->require(sound, how); }
  void release() { blob_.release(); }

  uint32_t child_count() const { return is_leaf() ? head_.vertices : head_.children; }
  Child child(uint32_t number) const {
    assert(number < child_count());
    return is_leaf() ? Child{{}, number, 1, 0} : children_[number];
  }
  // The same for a number that was passed in, with `size` costs for the child's boundary.
  Child child_with(uint64_t number, size_t size) const;
  uint32_t child_of(Vertex vertex) const;
  Vertex boundary(uint32_t number);
  LocalGraph graph();
  // The within edges from, or to, one vertex of a child. Valid until the next read.
  const std::byte* row(const Child& child, Direction direction, Vertex vertex) {
    assert(!is_leaf() && vertex - child.first < child.size);
    const uint64_t skipped = direction == Direction::kBackward && head_.directions == 2 ? child.size : 0;
    const uint64_t length = uint64_t{child.size} * head_.number_bytes;
    return view(child.matrix_offset + (skipped + vertex - child.first) * length, length);
  }

  // Follows a search back from `vertex`, appending the pieces as it meets them. Returns where the search
  // started.
  template <class ReachedByAt>
  Vertex trace(Vertex vertex, Direction direction, ReachedByAt&& reached_by_at, std::vector<Piece>& pieces) {
    for (uint32_t steps = 0; steps <= head_.vertices; ++steps) {
      const ReachedBy reached = reached_by_at(vertex);
      if (reached.arrival != kFromStart) {
        vertex = step_back(vertex, reached.arrival, direction, pieces);
        continue;
      }
      add_within_edge(reached.start, vertex, direction, pieces);
      return reached.start;
    }
    store_->damaged("A path runs in a circle.");
  }
  // Appends the pieces of one of the cell's own within edges, the last first.
  void trace_within(uint32_t from, uint32_t to, std::vector<Piece>& pieces);

 private:
  const std::byte* view(uint64_t offset, uint64_t length) {
    assert(unstored_.empty() || offset + length <= unstored_.size());
    return unstored_.empty() ? blob_.view(offset, length) : unstored_.data() + offset;
  }
  template <class T>
  T at(uint64_t offset, uint64_t index = 0) {
    return load<T>(view(offset + index * sizeof(T), sizeof(T)));
  }
  void lay_out();
  Vertex step_back(Vertex vertex, Arrival arrival, Direction direction, std::vector<Piece>& pieces);
  void add_within_edge(Vertex earlier, Vertex later, Direction direction, std::vector<Piece>& pieces) const;

  ChunkStore* store_;
  BlobReader blob_;
  Bytes unstored_;
  CellHead head_;
  std::vector<Child> children_;
  uint64_t graph_offset_ = 0;
  uint64_t ids_offset_ = 0;
  uint64_t edges_offset_ = 0;
  uint64_t trees_offset_ = 0;
};

// Passes on the pieces in order, each within edge replaced by its path unless `stays` says so of its cell.
void unfold(ChunkStore& store, std::vector<Piece> pieces, const std::function<bool(CellRef)>& stays,
            const std::function<void(const Piece&)>& take);
void append_steps(ChunkStore& store, std::vector<Piece> pieces, Path& path);

}  // namespace roadnet::hiti
