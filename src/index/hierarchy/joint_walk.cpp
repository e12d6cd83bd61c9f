// It first lists the nodes: the way from each endpoint up to one that is listed already. A way leads only
// into earlier ones, so taking the ways from the last to the first relaxes each node after all its children.
#include "index/hierarchy/joint_walk.h"

#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

JointWalk::JointWalk(const Stored& stored, Direction direction)
    : stored_(stored),
      direction_(direction),
      topology_(*stored.store),
      costs_(*stored.costs),
      codings_(stored) {}

void JointWalk::list_way(NodeRef home) {
  ChunkStore& store = *stored_.store;
  store.require(home != NodeRef::kNone, "A vertex has no node.");
  uint32_t child = kNoVisit;
  for (NodeRef ref = home; ref != NodeRef::kNone; ref = visits_.back().node.parent) {
    check_interrupts_at(visits_.size() + 1);
    uint32_t& number = numbers_[static_cast<uint32_t>(ref)];
    const bool is_listed = number < visits_.size() && visits_[number].ref == ref;
    if (!is_listed) {
      number = static_cast<uint32_t>(visits_.size());
      topology_.open(topology_key(block_of(ref)));
      const auto block = topology_.at<BlockHeader>(0);
      const auto node = topology_.at<Node>(BlockHeader::node_offset(index_of(ref)));
      store.require(node.has_sound_shape(), "A node has an impossible shape.");
      const Coding coding = codings_.of(block_of(ref), block);
      visits_.push_back({ref, node, block, coding, kNoVisit, std::exchange(width_, width_ + node.width())});
      const uint64_t number_size = coding.cost_width().bytes();
      topology_.prefetch(block.position_offset(node.first_border, direction_));
      prefetch_blob(*stored_.costs, coding.costs_key(block_of(ref), direction_), node.first_arc * number_size,
                    std::min(node.arc_count() * number_size, kMostPrefetched));
    }
    store.require(child == kNoVisit || visits_[child].node.level < visits_[number].node.level,
                  "A node has an impossible level.");
    if (child != kNoVisit) visits_[child].parent = number;
    child = number;
    if (is_listed) break;
  }
  way_ends_.push_back(static_cast<uint32_t>(visits_.size()));
}

void JointWalk::relax(const Visit& visit) {
  const Node& node = visit.node;
  const CostWidth width = visit.coding.cost_width();
  costs_.open(visit.coding.costs_key(block_of(visit.ref), direction_));
  width.relax_lanes(kernels_)(&fronts_[visit.front], node.rows, node.borders,
                              costs_.view(node.first_arc * width.bytes(), node.arc_count() * width.bytes()));
  if (visit.parent == kNoVisit || node.borders == 0) return;
  const Visit& parent = visits_[visit.parent];
  topology_.open(topology_key(block_of(visit.ref)));
  topology_.copy(visit.block.position_offset(node.first_border, direction_), node.borders, positions_);
  stored_.store->require(std::ranges::max(positions_) < parent.node.width(),
                         "A node does not fit its parent.");
  kernels_.lower_lanes_at(&fronts_[parent.front], positions_.data(), &fronts_[visit.front + node.rows],
                          node.borders);
}

void JointWalk::run(const EndpointLists& lists, std::span<const size_t> lanes) {
  assert(lanes.size() <= kLanes);
  const auto for_each_start = [&](auto visit) {
    for (size_t lane = 0; lane < lanes.size(); ++lane) {
      for (const Endpoint start : lists[lanes[lane]]) visit(lane, start);
    }
  };
  homes_.clear();
  for_each_start([&](size_t, Endpoint start) {
    homes_.push_back(stored_.home(start.vertex));
    prefetch_node(*stored_.store, homes_.back());
  });
  visits_.clear();
  way_ends_.assign(1, 0);
  width_ = 0;
  for (const NodeRef home : homes_) list_way(home);

  if (fronts_.size() < width_) fronts_.resize(width_);
  kernels_.clear_lanes(fronts_.data(), width_);
  auto home = homes_.begin();
  for_each_start([&](size_t lane, Endpoint start) {
    const Visit& visit = visits_[numbers_.find(static_cast<uint32_t>(*home++))];
    stored_.store->require(visit.node.owns(start.vertex), "A vertex has the wrong node.");
    Cost& known = fronts_[visit.front + start.vertex - visit.node.first_vertex].of[lane];
    known = std::min(known, start.cost);
  });
  upwards_.clear();
  for (size_t way = way_ends_.size() - 1; way > 0; --way) {
    check_interrupts();
    for (uint32_t number = way_ends_[way - 1]; number < way_ends_[way]; ++number)
      relax(*upwards_.emplace_back(&visits_[number]));
  }
}

std::vector<size_t> in_tree_order(const EndpointLists& lists, size_t first, size_t end) {
  std::vector<std::pair<Vertex, size_t>> ranked;
  ranked.reserve(end - first);
  for (size_t list = first; list < end; ++list)
    ranked.emplace_back(lists[list].empty() ? kNoVertex : Walk::lowest_of(lists[list]), list);
  interruptible_sort(ranked);
  std::vector<size_t> order(ranked.size());
  std::ranges::transform(ranked, order.begin(), &std::pair<Vertex, size_t>::second);
  return order;
}

}  // namespace roadnet::hierarchy
