#include "index/labels/branch.h"

#include <numeric>

namespace roadnet::labels {

using hierarchy::kDirections;

void relax(std::vector<Cost>& costs, Hubs hubs, const std::vector<Cost>& above, Cost weight) {
  assert(hubs.end <= costs.size());
  const size_t end = std::min<size_t>(hubs.end, above.size());
  if (hubs.first >= end) return;
  const WeightedRow row{reinterpret_cast<const std::byte*>(&above[hubs.first]), weight};
  min_plus().relax_doubles(&costs[hubs.first], end - hubs.first, &row, 1);
}

void Branch::enter(hierarchy::NodeRef ref, size_t level) {
  assert(level <= levels_.size());
  node_ = &tree_.node(ref);
  has_read_arcs_ = false;
  if (level <= region_.level) region_ = {};
  levels_.resize(level);
  const uint32_t end = (level == 0 ? 0 : levels_.back().end) + node_->rows;
  tree_.store().require(end <= kMaxDepth, "Its tree is too deep for its labels.");
  levels_.push_back({ref, static_cast<uint16_t>(end)});
  labels_.resize(std::max<size_t>(labels_.size(), end));

  hubs_.resize(std::max(hubs_.size(), level + 1));
  for (const Direction direction : kDirections) {
    std::vector<uint32_t>& hubs = hubs_[level][direction];
    hubs.clear();
    for (uint32_t row = 0; row < node_->rows; ++row) hubs.push_back(length_at(depth_of_row(row)) - 1);
    for (const hierarchy::Position position : tree_.positions(ref, direction))
      hubs.push_back(hubs_.at(level - 1)[direction].at(position));
  }
}

void Branch::open_region(Address gate) {
  assert(region_.gate == 0 && gate != 0);
  region_ = {gate, levels_.size() - 1, depth_of_row(node_->rows - 1), node_->borders};
  for (const Direction direction : kDirections) {
    std::vector<uint32_t>& hubs = hubs_[region_.level][direction];
    for (uint32_t row = 0; row < node_->rows; ++row) hubs[row] = length_at(depth_of_row(row)) - 1;
    std::iota(hubs.begin() + node_->rows, hubs.end(), 0);
  }
}

void Branch::read_arcs() {
  const uint32_t block = block_of(levels_.back().node);
  const hierarchy::Coding coding = codings_.of(block, tree_.topology(block).header());
  for (const Direction direction : kDirections) {
    arc_costs_.open(coding.costs_key(block, direction));
    read_costs(arc_costs_, node_->first_arc * coding.cost_width().bytes(), coding.cost_width(),
               node_->arc_count(), arcs_[direction]);
    tree_.store().require(std::ranges::all_of(arcs_[direction], [](Cost cost) { return cost >= 0; }),
                          "A shortcut has an impossible cost.");
  }
  has_read_arcs_ = true;
}

void Branch::compute(uint32_t row, Direction direction, Hubs hubs, std::vector<Cost>& costs) {
  const uint32_t own = hub_at(row, direction);
  assert(!hubs.empty() && hubs.end <= own + 1);
  costs.resize(own + 1);
  std::fill(costs.begin() + hubs.first, costs.begin() + hubs.end, kInfinity);
  costs[own] = 0;
  for (uint32_t column = row + 1; column < node_->width(); ++column) {
    const Cost cost = arc_cost(row, column, direction);
    if (cost == kInfinity) continue;
    if (const std::optional<uint32_t> depth = depth_at(column, direction)) {
      relax(costs, hubs, labels_[*depth].costs[direction], cost);
    } else if (const uint32_t bridge = hub_at(column, direction); hubs.contains(bridge)) {
      costs[bridge] = std::min(costs[bridge], cost);
    }
  }
}

ByteWriter Branch::start_record(Record record) const {
  record.levels = static_cast<uint16_t>(levels_.size());
  ByteWriter out;
  out.put(record);
  out.put_all(levels_);
  return out;
}

ByteWriter Branch::gate() const {
  const auto lists = std::span(kDirections).first(tree_.is_directed() ? 2 : 1);
  ByteWriter out = start_record({.region = region_.gate,
                                 .numbers = {},
                                 .borders = node_->borders,
                                 .depth = static_cast<uint16_t>(depth_of_row(node_->rows - 1)),
                                 .is_gate = static_cast<uint16_t>(lists.size())});
  for (const Direction direction : lists) {
    for (uint32_t border = node_->rows; border < node_->width(); ++border) {
      const std::optional<uint32_t> depth = depth_at(border, direction);
      out.put(depth ? labels_[*depth].stored : Numbers{.length = hub_at(border, direction)});
    }
  }
  return out;
}

}  // namespace roadnet::labels
