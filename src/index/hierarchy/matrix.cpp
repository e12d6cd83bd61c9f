// Sources and targets walk in groups of eight neighbours. Each node keeps the rows of the groups of targets
// beneath it. A group of sources then meets those at each node of its own, eight by eight cells at a time.
#include "index/hierarchy/matrix.h"

#include "index/hierarchy/joint_walk.h"

namespace roadnet::hierarchy {
namespace {

std::span<const size_t> group_at(std::span<const size_t> order, size_t group) {
  return order.subspan(group * kLanes, std::min(kLanes, order.size() - group * kLanes));
}

size_t groups_for(size_t lists) { return (lists + kLanes - 1) / kLanes; }

class TargetGroups {
 public:
  TargetGroups(const Stored& stored, const EndpointLists& targets, size_t first, size_t end)
      : cell_of_(end - first), cells_(groups_for(end - first) * kLanes) {
    const std::vector<size_t> order = in_tree_order(targets, first, end);
    for (size_t at = 0; at < order.size(); ++at)
      cell_of_[order[at] - first] = static_cast<uint32_t>(at / kLanes * kLanes * kLanes + at % kLanes);
    JointWalk walk(stored, Direction::kBackward);
    std::vector<std::pair<uint32_t, LaneRows>> found;
    for (size_t group = 0; group < groups_for(order.size()); ++group) {
      walk.run(targets, group_at(order, group));
      for (const JointWalk::Visit* visit : walk.upwards())
        found.emplace_back(number_of(*visit), LaneRows{keep(walk.rows(*visit)), &cells_[group * kLanes]});
    }
    beneath_ = Grouped<LaneRows>::of(node_count_, [&](auto&& add) {
      for (const auto& [node, rows] : found) add(node, rows);
    });
  }

  void fill(JointWalk& walk, const EndpointLists& sources, const MatrixPart& part) {
    const std::vector<size_t> order = in_tree_order(sources, part.first_source, part.end_source);
    for (size_t group = 0; group < groups_for(order.size()); ++group) {
      const std::span<const size_t> lanes = group_at(order, group);
      walk.run(sources, lanes);
      kernels_.clear_lanes(cells_.data(), cells_.size());
      for (const JointWalk::Visit* visit : walk.upwards()) {
        const uint32_t node = numbers_.find(static_cast<uint32_t>(visit->ref));
        if (node == kNoVertex) continue;
        kernels_.join_lanes(walk.rows(*visit).data(), visit->node.rows, beneath_[node].data(),
                            beneath_[node].size());
      }
      for (size_t lane = 0; lane < lanes.size(); ++lane) {
        const Cost* cells = cells_[lane].of.data();
        std::ranges::transform(cell_of_, part.costs(lanes[lane]).begin(),
                               [&](uint32_t cell) { return cells[cell]; });
      }
    }
  }

 private:
  uint32_t number_of(const JointWalk::Visit& visit) {
    uint32_t& number = numbers_[static_cast<uint32_t>(visit.ref)];
    if (number == kNoVertex) number = node_count_++;
    return number;
  }

  const LaneCosts* keep(std::span<const LaneCosts> rows) {
    constexpr size_t kRowsOfAGroup = 512;
    constexpr size_t kMostRows = LargeAllocator<LaneCosts>::kHugePage / sizeof(LaneCosts);
    if (kept_.empty() || kept_.back().size() + rows.size() + 2 > kept_.back().capacity())
      kept_.emplace_back().reserve(std::min(cells_.size() / kLanes * kRowsOfAGroup, kMostRows));
    const LaneCosts* copy = &*kept_.back().insert(kept_.back().end(), rows.begin(), rows.end());
    if (rows.size() >= kRowsWorthPruning) {
      const LeastOfRows least = least_of_rows(rows);
      kept_.back().insert(kept_.back().end(), least.begin(), least.end());
    }
    return copy;
  }

  const MinPlusKernels& kernels_ = min_plus();
  std::vector<uint32_t> cell_of_;  // each target, for the first source of a group
  LargeVector<LaneCosts> cells_;   // for each group of targets, those of each source
  IdMap numbers_{256};             // of the nodes
  uint32_t node_count_ = 0;
  Grouped<LaneRows> beneath_;
  std::vector<LargeVector<LaneCosts>> kept_;
};

}  // namespace

void distance_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                     const RowSink& sink) {
  // The more sources a band has, the nearer to each other are those of a group.
  constexpr size_t kBandCells = size_t{1} << 19;
  JointWalk walk(stored, Direction::kForward);
  fill_by_tiles(
      sources.size(), targets.size(), kBandCells, false,
      [&](size_t first, size_t end) { return TargetGroups(stored, targets, first, end); },
      [&](TargetGroups& tile, const MatrixPart& part) { tile.fill(walk, sources, part); },
      [&](size_t source, std::span<const Cost> costs, std::span<const double>) { sink(source, costs); });
}

void fill_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                 std::span<Cost> cells) {
  assert(cells.size() == sources.size() * targets.size());
  JointWalk walk(stored, Direction::kForward);
  for (size_t first = 0; first < targets.size() && !cells.empty(); first += kTileTargets) {
    const size_t end = std::min(first + kTileTargets, targets.size());
    TargetGroups(stored, targets, first, end)
        .fill(walk, sources, {0, sources.size(), first, end, targets.size(), cells.data(), nullptr});
  }
}

}  // namespace roadnet::hierarchy
