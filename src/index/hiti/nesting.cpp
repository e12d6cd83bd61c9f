#include "index/hiti/nesting.h"

#include <cmath>

#include "index/hiti/cell.h"
#include "partition/cells.h"

namespace roadnet::hiti {
namespace {

constexpr double kUsualChildren = 5;
constexpr double kLeafToChildren = 24;  // a leaf has this many times as many vertices as a cell has children
constexpr double kUsualGridLeaf = 256;

// Stacks ever coarser cells, and a root on top.
class Stack {
 public:
  void add(const Cells& cells) {
    if (nesting_.parents.empty()) nesting_.leaves = cells.of;
    const auto first = static_cast<uint32_t>(nesting_.parents.size());
    std::fill(nesting_.parents.begin() + last_first_, nesting_.parents.end(), first);
    for (size_t vertex = 0; vertex < last_.size(); ++vertex)
      nesting_.parents[last_first_ + last_[vertex]] = first + cells.of[vertex];
    nesting_.parents.resize(first + std::max(cells.count, 1U), kNoCell);
    last_ = cells.of;
    last_first_ = first;
  }

  Nesting finish() {
    add({std::vector<uint32_t>(last_.size()), 1});
    return std::move(nesting_);
  }

 private:
  Nesting nesting_;
  std::vector<uint32_t> last_;
  uint32_t last_first_ = 0;
};

// Gives each vertex that has `none` the value of a nearest one that has not, or else `otherwise`.
template <class T>
void spread(const LocalGraph& graph, std::vector<T>& values, T none, T otherwise) {
  if (std::ranges::find(values, none) == values.end()) return;
  const LocalArcs arcs(graph);
  std::vector<Vertex> queue;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (values[vertex] != none) queue.push_back(vertex);
  }
  for (size_t next = 0; next < queue.size(); ++next) {
    check_interrupts_at(next);
    for (const LocalArcs::Arc& arc : arcs.of(queue[next])) {
      if (values[arc.other] != none) continue;
      values[arc.other] = values[queue[next]];
      queue.push_back(arc.other);
    }
  }
  std::ranges::replace(values, none, otherwise);
}

// The tile of the finest grid, numbered so that each two bits choose a quarter.
std::vector<uint64_t> finest_tiles(const LocalGraph& graph, std::span<const std::optional<Point>> points) {
  Point low{kInfinity, kInfinity};
  Point high{-kInfinity, -kInfinity};
  for (const std::optional<Point>& point : points) {
    if (!point) continue;
    low = {std::min(low.x, point->x), std::min(low.y, point->y)};
    high = {std::max(high.x, point->x), std::max(high.y, point->y)};
  }
  const auto line = [](double at, double from, double to) {
    const double share = (at - from) / (to - from);
    return share > 0 ? static_cast<uint64_t>(std::min(share * (1 << kMostLevels), (1 << kMostLevels) - 1.0))
                     : 0;
  };
  std::vector<uint64_t> tiles(graph.size(), UINT64_MAX);
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    check_interrupts_at(vertex);
    const std::optional<Point>& point = points[vertex];
    if (!point) continue;
    const uint64_t column = line(point->x, low.x, high.x);
    const uint64_t row = line(point->y, low.y, high.y);
    tiles[vertex] = 0;
    for (uint32_t bit = 0; bit < kMostLevels; ++bit)
      tiles[vertex] |= ((column >> bit & 1) | (row >> bit & 1) << 1) << 2 * bit;
  }
  spread<uint64_t>(graph, tiles, UINT64_MAX, 0);
  return tiles;
}

// The tiles that hold a vertex, after that many halvings.
Cells grid_cells(const std::vector<std::pair<uint64_t, Vertex>>& by_tile, uint32_t halvings) {
  check_interrupts();
  const uint32_t shift = 2 * (kMostLevels - halvings);
  Cells cells{std::vector<uint32_t>(by_tile.size()), 0};
  for (size_t i = 0; i < by_tile.size(); ++i) {
    cells.count += i == 0 || by_tile[i].first >> shift != by_tile[i - 1].first >> shift ? 1 : 0;
    cells.of[by_tile[i].second] = cells.count - 1;
  }
  return cells;
}

// The size of the cell that the average vertex lies in.
double usual_size(const Cells& cells) {
  std::vector<double> sizes(cells.count);
  for (const uint32_t cell : cells.of) ++sizes[cell];
  double sum = 0;
  for (const double size : sizes) sum += size * size;
  return sum / std::max(static_cast<double>(cells.of.size()), 1.0);
}

}  // namespace

Nesting nest_by_separators(const LocalGraph& graph, const SeparatorTree& tree, uint32_t levels) {
  const double spread = std::log(std::max(graph.size() / kLeafToChildren, 1.0));
  if (levels == 0) levels = std::max(std::lround(spread / std::log(kUsualChildren)) - 1, 1L);
  const double children = std::max(std::exp(spread / (levels + 1)), 2.0);
  Stack stack;
  Cells cells = Cells::singletons(graph.size());
  for (uint32_t above = levels; above > 0; --above) {
    report_progress("cutting cells", levels - above, levels);
    cells = cut_cells(tree, graph, cells,
                      static_cast<uint64_t>(std::max(graph.size() / std::pow(children, above), 2.0)));
    stack.add(cells);
  }
  return stack.finish();
}

Nesting nest_by_grid(const LocalGraph& graph, std::span<const std::optional<Point>> points, uint32_t levels) {
  std::vector<std::pair<uint64_t, Vertex>> by_tile;
  for (const uint64_t tile : finest_tiles(graph, points)) by_tile.emplace_back(tile, by_tile.size());
  interruptible_sort(by_tile);
  if (levels == 0) {
    levels = 1;
    while (levels < kMostLevels && usual_size(grid_cells(by_tile, levels)) > kUsualGridLeaf) ++levels;
  }
  Stack stack;
  for (; levels > 0; --levels) stack.add(grid_cells(by_tile, levels));
  return stack.finish();
}

std::optional<Nesting> nest_as_before(const LocalGraph& graph, ChunkStore& store,
                                      std::span<const Entry> directory) {
  Nesting nesting;
  std::vector<std::pair<VertexId, uint32_t>> homes;
  for (const Entry& entry : directory) {
    check_interrupts();
    if (entry.ref.level == 1) {
      for (const VertexId id : Cell(store, entry.ref).graph().ids)
        homes.emplace_back(id, nesting.parents.size());
    }
    nesting.parents.push_back(entry.parent);
  }
  interruptible_sort(homes);
  size_t kept = 0;
  for (const VertexId id : graph.ids) {
    check_interrupts_at(nesting.leaves.size());
    const auto found = std::ranges::lower_bound(homes, id, {}, &std::pair<VertexId, uint32_t>::first);
    const bool known = found != homes.end() && found->first == id;
    nesting.leaves.push_back(known ? found->second : kNoCell);
    kept += known ? 1 : 0;
  }
  if (graph.size() - kept > kept / 10 || kept < homes.size() / 2) return std::nullopt;
  spread(graph, nesting.leaves, kNoCell, 0U);

  constexpr uint32_t kMostGrowth = 1000;
  std::vector<uint32_t> sizes(directory.size());
  for (const uint32_t leaf : nesting.leaves) {
    if (++sizes[leaf] > uint64_t{directory[leaf].vertex_count} + kMostGrowth) return std::nullopt;
  }
  return nesting;
}

}  // namespace roadnet::hiti
