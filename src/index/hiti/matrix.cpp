#include "index/hiti/matrix.h"

#include <unordered_map>

namespace roadnet::hiti {
namespace {

constexpr size_t kClimbsAtOnce = 256;
// An end's climb takes a few kilobytes. More ends are taken in tiles, which are climbed again for each block
// of rows.
constexpr size_t kMostEndsHeld = 64 * kClimbsAtOnce;
constexpr size_t kMostCellsHeld = size_t{1} << 23;

std::vector<Climb> climb_some(const Climber& climber, Direction direction, const EndpointLists& lists,
                              size_t first, size_t end) {
  check_interrupts();
  std::vector<Endpoints> some;
  for (size_t list = first; list < end; ++list) some.push_back(lists[list]);
  return climber(direction, some);
}

// The climbs to a run of the ends, by the cells that they pass.
class Tile {
 public:
  Tile(const Climber& climber, const EndpointLists& targets, size_t first) {
    const size_t end = std::min(first + kMostEndsHeld, targets.size());
    for (size_t column = first; column < end;) {
      for (Climb& climb : climb_some(climber, Direction::kBackward, targets, column,
                                     std::min(column + kClimbsAtOnce, end))) {
        for (CellCosts& costs : climb) by_cell_[costs.cell].emplace_back(column, std::move(costs));
        ++column;
      }
    }
  }

  void fill(const Climb& from_start, const ChunkStore& blamed, std::span<Cost> row) const {
    const auto least_sum = min_plus().least_sum_of_doubles;
    for (const CellCosts& reached : from_start) {
      const auto found = by_cell_.find(reached.cell);
      if (found == by_cell_.end()) continue;
      for (const auto& [column, rest] : found->second) {
        blamed.require(rest.first + rest.costs.size() <= reached.costs.size(),
                       "A cell does not match its children.");
        const Bytes so_far = std::as_bytes(std::span(reached.costs).subspan(rest.first));
        row[column] = std::min(
            row[column],
            least_sum(so_far.data(), std::as_bytes(std::span(rest.costs)).data(), rest.costs.size()));
      }
    }
  }

 private:
  std::unordered_map<uint32_t, std::vector<std::pair<size_t, CellCosts>>> by_cell_;
};

}  // namespace

void matrix_by_climbs(const EndpointLists& sources, const EndpointLists& targets, const Climber& climber,
                      const ChunkStore& blamed, const RowSink& sink) {
  const size_t width = targets.size();
  const size_t block = std::clamp<size_t>(kMostCellsHeld / (width + 1), 1, kClimbsAtOnce);
  std::optional<Tile> tile;
  std::vector<Cost> rows;
  const auto row = [&](size_t number) { return std::span(rows).subspan(number * width, width); };
  for (size_t first = 0; first < sources.size(); first += block) {
    const std::vector<Climb> climbs =
        climb_some(climber, Direction::kForward, sources, first, std::min(first + block, sources.size()));
    rows.assign(climbs.size() * width, kInfinity);
    for (size_t column = 0; column < width; column += kMostEndsHeld) {
      if (!tile || width > kMostEndsHeld) tile.emplace(climber, targets, column);
      for (size_t i = 0; i < climbs.size(); ++i) {
        check_interrupts();
        tile->fill(climbs[i], blamed, row(i));
      }
    }
    for (size_t i = 0; i < climbs.size(); ++i) sink(first + i, row(i));
  }
}

}  // namespace roadnet::hiti
