#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

Editor::Editor(const Stored& stored, const StoredGraph& graph)
    : stored_(stored), header_(stored.header), graph_(graph), cursor_(graph) {
  store().require(header_.vertex_slots <= graph.header.vertex_slots && header_.block_count <= kMaxBlocks,
                  "Its header does not match the graph.");
}

Editor::Block& Editor::block(uint32_t number) {
  if (last_block_ != nullptr && number == last_number_) return *last_block_;
  auto found = blocks_.find(number);
  if (found == blocks_.end()) {
    store().require(number < stored_.header.block_count, "A link leads to a block that does not exist.");
    found = blocks_.emplace(number, Block{Topology::read(stored_, number)}).first;
    store().require(found->second.topology.is_directed() == is_directed(), "A block is of the wrong kind.");
  }
  last_number_ = number;
  last_block_ = &found->second;
  return found->second;
}

Topology& Editor::edit_topology(uint32_t number) {
  block(number).changed = true;
  return block(number).topology;
}

std::vector<uint32_t> Editor::changed_blocks() const {
  std::vector<uint32_t> numbers;
  for (const auto& [number, known] : blocks_) {
    if (known.changed) numbers.push_back(number);
  }
  interruptible_sort(numbers);
  return numbers;
}

void Editor::forget(uint32_t number) {
  last_block_ = nullptr;
  if (const auto found = blocks_.find(number); found != blocks_.end() && !found->second.changed)
    blocks_.erase(found);
}

void Editor::forget_if_many() {
  constexpr size_t kMostKept = 2048;
  if (blocks_.size() + homes_.size() < kMostKept) return;
  last_block_ = nullptr;
  std::erase_if(blocks_, [](const auto& entry) { return !entry.second.changed; });
  std::erase_if(homes_, [](const auto& entry) { return !entry.second.changed; });
}

uint32_t Editor::add_block(Topology topology) {
  require_room_for_blocks(uint64_t{header_.block_count} + 1);
  assert(topology.nodes.size() <= kMaxBlockNodes && topology.arc_count <= kMaxBlockArcs);
  assert(topology.is_directed() == is_directed());
  header_.arc_count += topology.arc_count;
  blocks_[header_.block_count] = {std::move(topology), true};
  return header_.block_count++;
}

const Node& Editor::node(NodeRef ref) {
  const std::vector<Node>& nodes = topology(block_of(ref)).nodes;
  store().require(index_of(ref) < nodes.size(), "A link leads to a node that does not exist.");
  return nodes[index_of(ref)];
}

Node& Editor::edit_node(NodeRef ref) {
  node(ref);
  return edit_topology(block_of(ref)).nodes[index_of(ref)];
}

void Editor::check_child(NodeRef child, NodeRef parent) {
  const Node& above = node(parent);
  const auto outside = [&](Position position) { return position >= above.width(); };
  store().require(
      node(child).parent == parent && node(child).level < above.level &&
          std::ranges::none_of(positions(child, Direction::kForward), outside) &&
          (!is_directed() || std::ranges::none_of(positions(child, Direction::kBackward), outside)),
      "A node does not fit its parent.");
}

NodeRef Editor::parent(NodeRef ref) {
  const NodeRef above = node(ref).parent;
  if (above != NodeRef::kNone) check_child(ref, above);
  store().require(above != NodeRef::kNone || node(ref).borders == 0, "A root has borders.");
  return above;
}

Editor::HomesPage& Editor::homes_page(uint32_t number) {
  const auto [page, is_new] = homes_.try_emplace(number);
  const Vertex first = number * kHomesPerPage;
  if (is_new && first < stored_.header.vertex_slots) {
    BlobReader(store(), homes_key(number))
        .copy(0, std::min(kHomesPerPage, stored_.header.vertex_slots - first), page->second.homes);
  }
  return page->second;
}

NodeRef Editor::home(Vertex vertex) {
  store().require(vertex < header_.vertex_slots, "A vertex has no node.");
  const NodeRef ref = homes_page(vertex / kHomesPerPage).homes[vertex % kHomesPerPage];
  store().require(node(ref).owns(vertex) && (node(ref).flags & Node::kTwin) == 0,
                  "A vertex has the wrong node.");
  return ref;
}

void Editor::add_home(NodeRef ref) {
  HomesPage& page = homes_page(header_.vertex_slots++ / kHomesPerPage);
  page.homes.push_back(ref);
  assert(page.homes.size() == (header_.vertex_slots - 1) % kHomesPerPage + 1);
  page.changed = true;
}

void Editor::find_arcs(EdgeEnds ends, std::vector<ArcRef>& arc_refs) {
  for (const auto& [lower, upper] : {ends, EdgeEnds{ends.target, ends.source}}) {
    const NodeRef ref = home(lower);
    const Node& owner = node(ref);
    const Topology& around = topology(block_of(ref));
    const uint32_t row = lower - owner.first_vertex;
    for (uint32_t column = row + 1; column < owner.width(); ++column) {
      if (around.vertex_at(owner, column, Direction::kForward) == upper ||
          around.vertex_at(owner, column, Direction::kBackward) == upper)
        arc_refs.push_back({ref, row, column});
    }
  }
}

bool Editor::has_room_for(EdgeEnds ends) {
  if (ends.source == ends.target) return true;
  std::vector<ArcRef> found;
  find_arcs(ends, found);
  if (!is_directed()) return !found.empty();
  const auto leads_from = [&](Vertex tail, Vertex head) {
    return std::ranges::any_of(found, [&](const ArcRef& arc) {
      const Node& owner = node(arc.node);
      const bool up = owner.first_vertex + arc.row == tail;
      return topology(block_of(arc.node))
                 .vertex_at(owner, arc.column, up ? Direction::kForward : Direction::kBackward) ==
             (up ? head : tail);
    });
  };
  bool has_room = true;
  cursor_.for_each_link(ends.source, [&](const HalfEdge& half, uint32_t) {
    has_room = half.other != ends.target || leads_from(tail_of_arc(half.edge), head_of_arc(half.edge));
    return has_room;
  });
  return has_room;
}

void Editor::save() {
  for (const uint32_t number : changed_blocks()) topology(number).write(store(), number);
  for (const auto& [number, page] : homes_) {
    if (page.changed) write_array(store(), homes_key(number), page.homes);
  }
  header_.shape_stamp = graph_.header.shape_stamp;
  write_header(store(), header_, kShapeHeaderKey);
}

}  // namespace roadnet::hierarchy
