#include "index/hiti/cell.h"

namespace roadnet::hiti {

Cell::Cell(ChunkStore& store, CellRef ref)
    : store_(&store), blob_(store, cell_key(ref.serial)), head_(at<CellHead>(0)) {
  require(head_.ref == ref, "A cell is of another version.");
  lay_out();
}

Cell::Cell(ChunkStore& store, Bytes bytes)
    : store_(&store), blob_(store), unstored_(bytes), head_(at<CellHead>(0)) {
  lay_out();
}

void Cell::lay_out() {
  require((head_.number_bytes == sizeof(float) || head_.number_bytes == sizeof(Cost)) &&
              head_.directions - 1 < 2 && head_.ref.level - 1 <= kMostLevels &&
              head_.boundary <= head_.vertices && head_.vertices <= kMaxVertices,
          "A cell's head is impossible.");
  const uint64_t children_offset = sizeof(CellHead) + uint64_t{head_.boundary} * sizeof(Vertex);
  graph_offset_ = children_offset + uint64_t{head_.children} * sizeof(StoredChild);
  ids_offset_ = graph_offset_ + sizeof(uint64_t);
  edges_offset_ = ids_offset_ + uint64_t{head_.vertices} * sizeof(VertexId) + sizeof(uint64_t);
  trees_offset_ = edges_offset_ + uint64_t{head_.edges} * sizeof(LocalEdge);
  if (is_leaf()) return;
  const std::byte* stored = view(children_offset, graph_offset_ - children_offset);
  children_.reserve(head_.children);
  Vertex first = 0;
  for (uint32_t number = 0; number < head_.children; ++number) {
    const auto child = load<StoredChild>(stored, number);
    require(child.boundary <= head_.vertices - first && child.ref.level + 1 == head_.ref.level,
            "A cell does not match its children.");
    children_.push_back({child.ref, first, static_cast<Vertex>(child.boundary), trees_offset_});
    first += child.boundary;
    trees_offset_ += child.boundary * child.boundary * head_.directions * head_.number_bytes;
    require(trees_offset_ <= kMaxBlobBytes, "A cell is impossibly large.");
  }
  require(first == head_.vertices, "A cell does not match its children.");
}

Cell::Child Cell::child_with(uint64_t number, size_t size) const {
  require(number < child_count() && child(number).size == size, "A cell does not match its children.");
  return child(number);
}

uint32_t Cell::child_of(Vertex vertex) const {
  assert(vertex < head_.vertices);
  if (is_leaf()) return vertex;
  return static_cast<uint32_t>(std::ranges::upper_bound(children_, vertex, {}, &Child::first) -
                               children_.begin() - 1);
}

Vertex Cell::boundary(uint32_t number) {
  const Vertex vertex = number < head_.boundary ? at<Vertex>(sizeof(CellHead), number) : kNoVertex;
  require(vertex < head_.vertices, "A boundary vertex is not in its cell.");
  return vertex;
}

LocalGraph Cell::graph() {
  const uint64_t length = edges_offset_ + uint64_t{head_.edges} * sizeof(LocalEdge) - graph_offset_;
  RecordParser record({view(graph_offset_, length), length}, *store_);
  LocalGraph graph = LocalGraph::parse(record);
  require(graph.size() == head_.vertices && record.at_end(), "A cell does not match its graph.");
  return graph;
}

void Cell::add_within_edge(Vertex earlier, Vertex later, Direction direction,
                           std::vector<Piece>& pieces) const {
  if (earlier == later) return;
  const Child crossed = child(child_of(later));
  require(earlier - crossed.first < crossed.size, "A path jumps between cells.");
  if (direction == Direction::kBackward) std::swap(earlier, later);
  pieces.push_back({crossed.ref, earlier - crossed.first, later - crossed.first, {}});
}

Vertex Cell::step_back(Vertex vertex, Arrival arrival, Direction direction, std::vector<Piece>& pieces) {
  require(arrival / 2 < head_.edges, "A path uses an edge that does not exist.");
  const auto edge = at<LocalEdge>(edges_offset_, arrival / 2);
  require(std::max(edge.source, edge.target) < head_.vertices, "An edge has an impossible end.");
  const auto [left, entered] = ends_of(edge, arrival);
  add_within_edge(entered, vertex, direction, pieces);
  const Vertex from = direction == Direction::kForward ? left : entered;
  pieces.push_back({{}, 0, 0, {at<VertexId>(ids_offset_, from), edge.id, cost_from(edge, from)}});
  return left;
}

void Cell::trace_within(uint32_t from, uint32_t to, std::vector<Piece>& pieces) {
  const Vertex start = boundary(from);
  const size_t width = arrival_bytes(head_);
  const uint64_t length = uint64_t{head_.vertices} * width;
  BlobReader trees(*store_, cell_key(head_.ref.serial));
  const std::byte* tree = trees.view(trees_offset_ + from * length, length);
  // Arrivals are stored plus one, which makes kFromStart zero in either width.
  const auto reached_by_at = [&](Vertex vertex) {
    return ReachedBy{(width == 2 ? uint32_t{load<uint16_t>(tree, vertex)} : load<uint32_t>(tree, vertex)) - 1,
                     start};
  };
  trace(boundary(to), Direction::kForward, reached_by_at, pieces);
}

namespace {

template <class Stays, class Take>
void unfold_all(ChunkStore& store, std::vector<Piece>& stack, Stays&& stays, Take&& take) {
  std::ranges::reverse(stack);
  while (!stack.empty()) {
    const Piece piece = stack.back();
    stack.pop_back();
    if (piece.is_edge() || stays(piece.cell)) {
      take(piece);
    } else {
      check_interrupts();
      Cell(store, piece.cell).trace_within(piece.from, piece.to, stack);
    }
  }
}

}  // namespace

void unfold(ChunkStore& store, std::vector<Piece> pieces, const std::function<bool(CellRef)>& stays,
            const std::function<void(const Piece&)>& take) {
  unfold_all(store, pieces, stays, take);
}

void append_steps(ChunkStore& store, std::vector<Piece> pieces, Path& path) {
  unfold_all(
      store, pieces, [](CellRef) { return false; }, [&](const Piece& piece) { path.push_back(piece.step); });
}

}  // namespace roadnet::hiti
