#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

Editor::Editor(const Stored& stored, GraphEditor& graph)
    : stored_(stored), header_(stored.header), graph_(graph) {
  store().require(header_.vertex_slots <= graph.header().vertex_slots && header_.block_count <= kMaxBlocks,
                  "Its header does not match the graph.");
}

Editor::Block& Editor::block(uint32_t number) {
  if (last_block_ != nullptr && number == last_number_) return *last_block_;
  auto found = blocks_.find(number);
  if (found == blocks_.end()) {
    store().require(number < stored_.header.block_count, "A link leads to a block that does not exist.");
    found = blocks_.emplace(number, Block{Topology::read(stored_, number), std::nullopt}).first;
    store().require(found->second.topology.is_directed() == is_directed(), "A block is of the wrong kind.");
  }
  last_number_ = number;
  last_block_ = &found->second;
  return found->second;
}

Topology& Editor::edit_topology(uint32_t number) {
  block(number).topology_changed = true;
  return block(number).topology;
}

const std::vector<Arc>& Editor::arcs(uint32_t number) {
  Block& found = block(number);
  if (found.arcs) return *found.arcs;
  return found.arcs.emplace(found.is_new ? std::vector<Arc>(found.topology.arc_count)
                                         : read_arcs(store(), number, found.topology));
}

std::vector<Arc>& Editor::edit_arcs(uint32_t number) {
  arcs(number);
  block(number).arcs_changed = true;
  return *block(number).arcs;
}

uint32_t Editor::add_block(Topology topology) {
  if (header_.block_count == kMaxBlocks) {
    throw Error(sqlstate::kLimitExceeded, "the hierarchy is too large", "Split the network into several.");
  }
  assert(topology.nodes.size() <= kMaxBlockNodes && topology.arc_count <= kMaxBlockArcs);
  assert(topology.is_directed() == is_directed());
  header_.arc_count += topology.arc_count;
  blocks_[header_.block_count] = {std::move(topology), std::nullopt, true, true, true};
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

Arc Editor::direct_arc(const Topology& topology, const Node& node, uint32_t row, uint32_t column) {
  assert(row < node.rows && row < column && column < node.width());
  Arc arc;
  if ((node.flags & Node::kTwin) != 0) return arc;
  const Vertex lower = node.first_vertex + row;
  const Vertex head = topology.vertex_at(node, column, Direction::kForward);
  const Vertex tail = topology.vertex_at(node, column, Direction::kBackward);
  if (head == lower) arc.up = 0;  // to its twin
  if (tail == lower) arc.down = 0;
  const std::span<const HalfEdge> halves = graph_.edges_of(lower);
  for (uint32_t slot = 0; slot < halves.size(); ++slot) {
    const HalfEdge& half = halves[slot];
    if (half.other == head && half.out < arc.up)
      arc = {half.out, arc.down, Via::edge(lower, slot), arc.down_via};
    if (half.other == tail && half.in < arc.down) arc = {arc.up, half.in, arc.up_via, Via::edge(lower, slot)};
  }
  return arc;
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
  return std::ranges::all_of(graph_.edges_of(ends.source), [&](const HalfEdge& half) {
    return half.other != ends.target || leads_from(tail_of_arc(half.edge), head_of_arc(half.edge));
  });
}

void Editor::save_block(uint32_t number, std::span<const Arc> arcs) {
  Block& saved = block(number);
  const uint32_t encoding = encoding_for(arcs) | (saved.topology.encoding & BlockHeader::kDirected);
  if (std::exchange(saved.topology.encoding, encoding) != encoding || saved.topology_changed) {
    saved.topology.write(store(), number);
  }
  write_arcs(store(), number, saved.topology, arcs);
  saved.topology_changed = saved.arcs_changed = false;
}

void Editor::save() {
  std::vector<uint32_t> numbers;
  numbers.reserve(blocks_.size());
  for (const auto& entry : blocks_) numbers.push_back(entry.first);
  interruptible_sort(numbers);
  for (const uint32_t number : numbers) {
    if (block(number).arcs_changed) save_block(number, arcs(number));
    if (block(number).topology_changed) topology(number).write(store(), number);
  }
  for (const auto& [number, page] : homes_) {
    if (page.changed) write_array(store(), homes_key(number), page.homes);
  }
  header_.graph_stamp = graph_.header().stamp;
  write_header(store(), header_);
}

}  // namespace roadnet::hierarchy
