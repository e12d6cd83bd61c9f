#pragma once

#include <numeric>
#include <optional>
#include <unordered_map>

#include "base/monitor.h"
#include "index/hierarchy/matrix.h"

namespace roadnet::hierarchy {

// Where a cell's route turns from going up to going down. Walks are counted in the order in which they were
// made, for the one source and for the whole tile, and rows from the root down.
struct Meeting {
  uint32_t source_walk;
  uint32_t target_walk;
  uint32_t row;
};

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

  void fill_row(const AncestorSource& ancestors, Endpoints source, std::span<Cost> row,
                std::vector<Meeting>& meetings) {
    check_interrupts();
    best_.assign(positions_.size(), kInfinity);
    marks_.resize(positions_.size());
    rest_.assign(source.begin(), source.end());
    for (uint64_t walk = 0; !rest_.empty(); ++walk) mark(ancestors(rest_, Direction::kForward), walk << 32);
    std::ranges::fill(row, kInfinity);
    meetings.resize(row.size());
    for (uint32_t column = 0; column < positions_.size(); ++column) {
      const uint32_t position = positions_[column];
      if (!(best_[position] < row[targets_[column]])) continue;
      row[targets_[column]] = best_[position];
      meetings[targets_[column]] = {static_cast<uint32_t>(marks_[position] >> 32), column,
                                    static_cast<uint32_t>(marks_[position])};
    }
  }

 private:
  // From the lowest node up, as a query of one pair breaks its ties.
  void mark(std::span<const AncestorDistances> from_source, uint64_t first_mark) {
    for (const AncestorDistances& above : from_source) first_mark += above.distances.size();
    for (const AncestorDistances& above : from_source) {
      first_mark -= above.distances.size();
      const auto found = numbers_.find(above.node);
      if (found == numbers_.end()) continue;
      const Table& table = tables_[found->second];
      for (size_t i = 0; i < std::min(table.rows, above.distances.size()); ++i) {
        if (above.distances[i] == kInfinity) continue;
        const WeightedRow row{
            reinterpret_cast<const std::byte*>(&cells_[table.first_cell + i * table.width()]),
            above.distances[i]};
        kernels_.mark_doubles(&best_[table.first_position], &marks_[table.first_position], table.width(), row,
                              first_mark + i);
      }
    }
  }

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
  std::vector<uint64_t> marks_;
  std::vector<WeightedRow> rows_;
};

// Calls make_tile(first, end) for some targets, and fill(tile, source, first, costs, measures) for their part
// of a row. Hands over the rows in order.
template <class MakeTile, class Fill>
void fill_by_tiles(size_t height, size_t width, bool has_measures, MakeTile make_tile, Fill fill,
                   const MeasuredRowSink& sink) {
  constexpr size_t kTileTargets = 4096;
  constexpr size_t kBufferedCells = size_t{4} << 20;
  // With too many targets to hold at once, the tiles are made again for each band of rows.
  const bool is_one_tile = width <= 4 * kTileTargets;
  const size_t band = is_one_tile ? 1 : std::min(height, kBufferedCells / width + 1);
  std::vector<Cost> costs(band * width);
  std::vector<double> measures(has_measures ? band * width : 0);
  const auto part = [&](std::vector<double>& cells, size_t row, size_t first, size_t end) {
    return cells.empty() ? std::span<double>() : std::span(cells).subspan(row * width + first, end - first);
  };
  std::optional<TargetTile> tile;
  for (size_t top = 0; top < height; top += band) {
    const size_t rows = std::min(band, height - top);
    for (size_t first = 0, end = 0; first < width; first = end) {
      end = is_one_tile ? width : std::min(width, first + kTileTargets);
      if (!tile || !is_one_tile) tile.emplace(make_tile(first, end));
      for (size_t row = 0; row < rows; ++row)
        fill(*tile, top + row, first, part(costs, row, first, end), part(measures, row, first, end));
    }
    for (size_t row = 0; row < rows; ++row)
      sink(top + row, part(costs, row, 0, width), part(measures, row, 0, width));
  }
}

}  // namespace roadnet::hierarchy
