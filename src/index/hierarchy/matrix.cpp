#include "index/hierarchy/matrix.h"

#include <memory>
#include <numeric>
#include <unordered_map>

#include "base/monitor.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {
namespace {

constexpr size_t kTileTargets = 4096;
constexpr size_t kBufferedCells = size_t{4} << 20;

// The distances from the ancestors of some targets to those targets. A target has a column for each way to a
// root that its endpoints lie on, which is usually one. The columns are put in tree order, so that each node
// has a dense table over the consecutive columns beneath it.
class TargetTile {
 public:
  TargetTile(const AncestorSource& ancestors, const EndpointLists& targets, size_t first, size_t end) {
    std::vector<Cost> distances;
    std::vector<uint32_t> chains;  // each column's tables, from its own node up
    std::vector<size_t> chain_ends;
    std::vector<Endpoint> rest;
    for (size_t target = first; target < end; ++target) {
      check_interrupts();
      for (rest.assign(targets[target].begin(), targets[target].end()); !rest.empty();) {
        for (const AncestorDistances& above : ancestors(rest, Direction::kBackward)) {
          chains.push_back(table_for(above));
          const size_t rows = tables_[chains.back()].rows;
          distances.insert(distances.end(), above.distances.begin(), above.distances.end());
          distances.resize(distances.size() - above.distances.size() + rows, kInfinity);
        }
        chain_ends.push_back(chains.size());
        targets_.push_back(static_cast<uint32_t>(target - first));
      }
    }
    positions_.resize(targets_.size());
    const auto chain_of = [&](size_t column) {
      const size_t start = column == 0 ? 0 : chain_ends[column - 1];
      return std::span<const uint32_t>(chains).subspan(start, chain_ends[column] - start);
    };
    put_in_tree_order(chain_of);

    const Cost* next = distances.data();
    for (size_t column = 0; column < positions_.size(); ++column) {
      for (const uint32_t number : chain_of(column)) {
        const Table& table = tables_[number];
        Cost* cells = &cells_[table.first_cell + positions_[column] - table.first_position];
        for (size_t row = 0; row < table.rows; ++row) cells[row * table.width()] = *next++;
      }
    }
  }

  void fill_row(const AncestorSource& ancestors, Endpoints source, std::span<Cost> row) {
    check_interrupts();
    best_.assign(positions_.size(), kInfinity);
    for (rest_.assign(source.begin(), source.end()); !rest_.empty();)
      relax(ancestors(rest_, Direction::kForward));
    std::ranges::fill(row, kInfinity);
    for (size_t column = 0; column < positions_.size(); ++column)
      row[targets_[column]] = std::min(row[targets_[column]], best_[positions_[column]]);
  }

 private:
  void relax(std::span<const AncestorDistances> from_source) {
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
      kernels_.relax_doubles(&best_[table.first_position], table.width(), rows_.data(), rows_.size());
    }
  }

  struct Table {
    size_t rows;
    size_t first_position = SIZE_MAX;
    size_t end_position = 0;
    size_t first_cell = 0;

    size_t width() const { return end_position - first_position; }
  };

  uint32_t table_for(const AncestorDistances& above) {
    const auto [entry, is_new] = numbers_.try_emplace(above.node, tables_.size());
    if (is_new) tables_.push_back({above.distances.size()});
    return entry->second;
  }

  template <class ChainOf>
  void put_in_tree_order(ChainOf chain_of) {
    std::vector<uint32_t> order(positions_.size());
    std::iota(order.begin(), order.end(), 0);
    interruptible_sort(order, [&](uint32_t a, uint32_t b) {
      const auto first = chain_of(a);
      const auto second = chain_of(b);
      return std::lexicographical_compare(first.rbegin(), first.rend(), second.rbegin(), second.rend());
    });
    for (uint32_t position = 0; position < order.size(); ++position) {
      positions_[order[position]] = position;
      for (const uint32_t number : chain_of(order[position])) {
        tables_[number].first_position = std::min<size_t>(tables_[number].first_position, position);
        tables_[number].end_position = position + 1;
      }
    }
    size_t cells = 0;
    for (Table& table : tables_) table.first_cell = std::exchange(cells, cells + table.rows * table.width());
    cells_.assign(cells, kInfinity);
  }

  const MinPlusKernels& kernels_ = min_plus();
  std::unordered_map<NodeRef, uint32_t> numbers_;
  std::vector<Table> tables_;
  std::vector<uint32_t> targets_;    // of each column
  std::vector<uint32_t> positions_;  // of each column in tree order
  std::vector<Endpoint> rest_;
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
  return [state](std::vector<Endpoint>& endpoints, Direction direction) {
    Walk& walk = direction == Direction::kForward ? state->forward : state->backward;
    walk.run(endpoints);
    state->found.clear();
    for (const Walk::Visit& visit : walk.visits()) {
      state->found.push_back({visit.ref, walk.front(visit).first(visit.node.rows)});
    }
    return std::span<const AncestorDistances>(state->found);
  };
}

void distance_matrix(const AncestorSource& ancestors, const EndpointLists& sources,
                     const EndpointLists& targets, const RowSink& sink) {
  const size_t width = targets.size();
  if (width <= 4 * kTileTargets) {
    TargetTile tile(ancestors, targets, 0, width);
    std::vector<Cost> row(width);
    for (size_t source = 0; source < sources.size(); ++source) {
      tile.fill_row(ancestors, sources[source], row);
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
      TargetTile tile(ancestors, targets, column, column + columns);
      for (size_t row = 0; row < rows; ++row)
        tile.fill_row(ancestors, sources[first + row], {&cells[row * width + column], columns});
    }
    for (size_t row = 0; row < rows; ++row) sink(first + row, {&cells[row * width], width});
  }
}

}  // namespace roadnet::hierarchy
