#include "hierarchy/matrix.h"

#include <memory>
#include <numeric>
#include <unordered_map>

#include "base/monitor.h"
#include "hierarchy/walk.h"

namespace roadnet::hierarchy {
namespace {

constexpr size_t kTileTargets = 4096;
constexpr size_t kBufferedCells = size_t{4} << 20;

// The distances from the ancestors of some targets to those targets. The targets are put in tree order, so
// that each node has a dense table over the consecutive targets beneath it.
class TargetTile {
 public:
  TargetTile(const AncestorSource& ancestors, std::span<const Vertex> targets) : places_(targets.size()) {
    std::vector<Cost> distances;
    std::vector<uint32_t> chains;  // each target's tables, from its own node up
    std::vector<size_t> chain_ends;
    for (const Vertex target : targets) {
      check_interrupts();
      if (target != kNoVertex) {
        for (const AncestorDistances& above : ancestors(target, Direction::kBackward)) {
          chains.push_back(table_for(above));
          const size_t rows = tables_[chains.back()].rows;
          distances.insert(distances.end(), above.distances.begin(), above.distances.end());
          distances.resize(distances.size() - above.distances.size() + rows, kInfinity);
        }
      }
      chain_ends.push_back(chains.size());
    }
    const auto chain_of = [&](size_t target) {
      const size_t start = target == 0 ? 0 : chain_ends[target - 1];
      return std::span<const uint32_t>(chains).subspan(start, chain_ends[target] - start);
    };
    place_in_tree_order(chain_of);

    const Cost* next = distances.data();
    for (size_t target = 0; target < targets.size(); ++target) {
      for (const uint32_t number : chain_of(target)) {
        const Table& table = tables_[number];
        Cost* column = &cells_[table.first_cell + places_[target] - table.first_place];
        for (size_t row = 0; row < table.rows; ++row) column[row * table.width()] = *next++;
      }
    }
  }

  void fill_row(std::span<const AncestorDistances> from_source, std::span<Cost> row) {
    best_.assign(places_.size(), kInfinity);
    for (auto above = from_source.rbegin(); above != from_source.rend(); ++above) {
      const auto found = numbers_.find(above->node);
      if (found == numbers_.end()) break;
      const Table& table = tables_[found->second];
      rows_.clear();
      for (size_t i = 0; i < std::min(table.rows, above->distances.size()); ++i) {
        const Cost* cells = &cells_[table.first_cell + i * table.width()];
        if (above->distances[i] < kInfinity)
          rows_.push_back({reinterpret_cast<const std::byte*>(cells), above->distances[i]});
      }
      kernels_.relax_doubles(&best_[table.first_place], table.width(), rows_.data(), rows_.size());
    }
    for (size_t target = 0; target < places_.size(); ++target) row[target] = best_[places_[target]];
  }

 private:
  struct Table {
    size_t rows;
    size_t first_place = SIZE_MAX;
    size_t end_place = 0;
    size_t first_cell = 0;

    size_t width() const { return end_place - first_place; }
  };

  uint32_t table_for(const AncestorDistances& above) {
    const auto [entry, is_new] = numbers_.try_emplace(above.node, tables_.size());
    if (is_new) tables_.push_back({above.distances.size()});
    return entry->second;
  }

  template <class ChainOf>
  void place_in_tree_order(ChainOf chain_of) {
    std::vector<uint32_t> order(places_.size());
    std::iota(order.begin(), order.end(), 0);
    interruptible_sort(order, [&](uint32_t a, uint32_t b) {
      const auto first = chain_of(a);
      const auto second = chain_of(b);
      return std::lexicographical_compare(first.rbegin(), first.rend(), second.rbegin(), second.rend());
    });
    for (uint32_t place = 0; place < order.size(); ++place) {
      places_[order[place]] = place;
      for (const uint32_t number : chain_of(order[place])) {
        tables_[number].first_place = std::min<size_t>(tables_[number].first_place, place);
        tables_[number].end_place = place + 1;
      }
    }
    size_t cells = 0;
    for (Table& table : tables_) table.first_cell = std::exchange(cells, cells + table.rows * table.width());
    cells_.assign(cells, kInfinity);
  }

  const MinPlusKernels& kernels_ = min_plus();
  std::unordered_map<NodeRef, uint32_t> numbers_;
  std::vector<Table> tables_;
  std::vector<uint32_t> places_;  // of each target in tree order
  std::vector<Cost> cells_;
  std::vector<Cost> best_;
  std::vector<WeightedRow> rows_;
};

}  // namespace

AncestorSource walked_ancestors(const Stored& stored) {
  struct State {
    Walk forward;
    Walk backward;
    std::vector<AncestorDistances> found;
  };
  auto state =
      std::make_shared<State>(State{{stored, Direction::kForward}, {stored, Direction::kBackward}, {}});
  return [state](Vertex vertex, Direction direction) {
    Walk& walk = direction == Direction::kForward ? state->forward : state->backward;
    walk.run(vertex);
    state->found.clear();
    for (const Walk::Visit& visit : walk.visits()) {
      state->found.push_back({visit.ref, walk.front(visit).first(visit.node.rows)});
    }
    return std::span<const AncestorDistances>(state->found);
  };
}

void distance_matrix(const AncestorSource& ancestors, std::span<const Vertex> sources,
                     std::span<const Vertex> targets, const RowSink& sink) {
  const auto fill = [&](TargetTile& tile, Vertex source, std::span<Cost> row) {
    check_interrupts();
    tile.fill_row(
        source == kNoVertex ? std::span<const AncestorDistances>() : ancestors(source, Direction::kForward),
        row);
  };
  const size_t width = targets.size();
  if (width <= 4 * kTileTargets) {
    TargetTile tile(ancestors, targets);
    std::vector<Cost> row(width);
    for (size_t source = 0; source < sources.size(); ++source) {
      fill(tile, sources[source], row);
      sink(source, row);
    }
    return;
  }

  // Too many targets to hold at once: the tiles are made again for each band of rows.
  const size_t band = std::min(sources.size(), kBufferedCells / width + 1);
  std::vector<Cost> cells(band * width);
  for (size_t first = 0; first < sources.size(); first += band) {
    const size_t rows = std::min(band, sources.size() - first);
    for (size_t column = 0; column < width; column += kTileTargets) {
      const size_t columns = std::min(kTileTargets, width - column);
      TargetTile tile(ancestors, targets.subspan(column, columns));
      for (size_t row = 0; row < rows; ++row)
        fill(tile, sources[first + row], {&cells[row * width + column], columns});
    }
    for (size_t row = 0; row < rows; ++row) sink(first + row, {&cells[row * width], width});
  }
}

}  // namespace roadnet::hierarchy
