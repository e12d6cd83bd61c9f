#pragma once

#include <numeric>
#include <optional>

#include "base/monitor.h"
#include "graph/id_map.h"
#include "index/hierarchy/matrix.h"

namespace roadnet::hierarchy {

// Where a cell's route turns from going up to going down. Walks are counted in the order in which they were
// made, for the one source and for the whole tile, and rows from the root down.
struct Meeting {
  uint32_t source_walk;
  uint32_t target_walk;
  uint32_t row;
};

// Walks from neighbours read the same nodes, so they are made one after another.
inline std::vector<size_t> in_tree_order(const EndpointLists& lists, size_t first, size_t end) {
  std::vector<std::pair<Vertex, size_t>> ranked;
  ranked.reserve(end - first);
  for (size_t list = first; list < end; ++list)
    ranked.emplace_back(lists[list].empty() ? kNoVertex : Walk::lowest_of(lists[list]), list);
  interruptible_sort(ranked);
  std::vector<size_t> order(ranked.size());
  std::ranges::transform(ranked, order.begin(), &std::pair<Vertex, size_t>::second);
  return order;
}

// The distances from the ancestors of some targets to those targets. A target has a column for each way to a
// root that its endpoints lie on, which is usually one. The columns are put in tree order, so that each node
// has a dense table over the consecutive columns beneath it.
class TargetTile {
 public:
  TargetTile(const AncestorSource& ancestors, const EndpointLists& targets, size_t first, size_t end) {
    LargeVector<Cost> distances;
    distances.reserve(256 * (end - first));
    std::vector<uint32_t> chains;  // each column's tables, from its own node up
    std::vector<size_t> chain_ends;
    std::vector<Endpoint> rest;
    for (const size_t target : in_tree_order(targets, first, end)) {
      check_interrupts();
      for (rest.assign(targets[target].begin(), targets[target].end()); !rest.empty();) {
        for (const AncestorDistances& above : ancestors(rest, Direction::kBackward)) {
          chains.push_back(table_for(above));
          append(above.distances, tables_[chains.back()], distances);
        }
        chain_ends.push_back(chains.size());
        targets_.push_back(static_cast<uint32_t>(target - first));
      }
    }
    positions_.resize(targets_.size());
    has_one_column_each_ =
        targets_.size() == end - first && std::ranges::adjacent_find(targets_) == targets_.end();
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

  // Works ahead on the sources that follow, up to `end`.
  void fill_row(const AncestorSource& ancestors, const EndpointLists& sources, size_t source, size_t end,
                std::span<Cost> row) {
    constexpr size_t kCellsAhead = 1 << 18;
    if (source >= end_source_)
      work_on(ancestors, sources, source, std::min(end, source + 4 + kCellsAhead / (positions_.size() + 1)));
    const Cost* best = best_.data() + (source - first_source_) * positions_.size();
    if (has_one_column_each_) {
      for (size_t position = 0; position < positions_.size(); ++position)
        row[target_at_[position]] = best[position];
      return;
    }
    std::ranges::fill(row, kInfinity);
    for (size_t position = 0; position < positions_.size(); ++position)
      row[target_at_[position]] = std::min(row[target_at_[position]], best[position]);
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
      const Vertex number = numbers_.find(static_cast<uint32_t>(above.node));
      if (number == kNoVertex) continue;
      const Table& table = tables_[number];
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

  // The walk of a source: from the root down, the tables that it meets and its distances to their rows.
  struct Descent {
    Cost* best = nullptr;
    std::vector<uint32_t> tables;
    std::vector<Cost> distances;
  };

  void work_on(const AncestorSource& ancestors, const EndpointLists& sources, size_t first, size_t end) {
    first_source_ = first;
    end_source_ = end;
    best_.resize((end - first) * positions_.size());
    size_t waiting = 0;
    for (const size_t source : in_tree_order(sources, first, end)) {
      check_interrupts();
      Cost* best = best_.data() + (source - first) * positions_.size();
      std::fill_n(best, positions_.size(), kInfinity);
      rest_.assign(sources[source].begin(), sources[source].end());
      for (bool is_first = true; !rest_.empty(); is_first = false) {
        descend(ancestors(rest_, Direction::kForward), best, descents_[waiting]);
        if (!is_first) {
          relax(std::span(descents_).subspan(waiting, 1));
        } else if (++waiting == descents_.size()) {
          relax(std::span(descents_).first(std::exchange(waiting, 0)));
        }
      }
    }
    relax(std::span(descents_).first(waiting));
  }

  void descend(std::span<const AncestorDistances> from_source, Cost* best, Descent& descent) {
    descent.best = best;
    descent.tables.clear();
    descent.distances.clear();
    for (auto above = from_source.rbegin(); above != from_source.rend(); ++above) {
      const Vertex number = numbers_.find(static_cast<uint32_t>(above->node));
      if (number == kNoVertex) break;
      append(above->distances, tables_[number], descent.distances);
      descent.tables.push_back(number);
    }
  }

  // Four sources go through the tables that they share together.
  void relax(std::span<const Descent> descents) {
    size_t shared = 0;
    size_t shared_rows = 0;
    const auto has_next = [&](const Descent& descent) {
      return shared < descent.tables.size() && descent.tables[shared] == descents[0].tables[shared];
    };
    for (; descents.size() == 4 && std::ranges::all_of(descents, has_next); ++shared) {
      const Table& table = tables_[descents[0].tables[shared]];
      std::array<Cost*, 4> best{};
      weights_.resize(4 * table.rows);
      for (size_t i = 0; i < 4; ++i) {
        best[i] = descents[i].best + table.first_position;
        for (size_t row = 0; row < table.rows; ++row)
          weights_[4 * row + i] = descents[i].distances[shared_rows + row];
      }
      kernels_.relax_four(best, table.width(), &cells_[table.first_cell], table.rows, weights_.data());
      shared_rows += table.rows;
    }
    for (const Descent& descent : descents) {
      const Cost* distances = descent.distances.data() + shared_rows;
      for (size_t depth = shared; depth < descent.tables.size(); ++depth) {
        const Table& table = tables_[descent.tables[depth]];
        rows_.clear();
        for (size_t row = 0; row < table.rows; ++row) {
          const Cost* cells = &cells_[table.first_cell + row * table.width()];
          if (const Cost distance = *distances++; distance < kInfinity)
            rows_.push_back({reinterpret_cast<const std::byte*>(cells), distance});
        }
        kernels_.relax_doubles(descent.best + table.first_position, table.width(), rows_.data(),
                               rows_.size());
      }
    }
  }

  struct Table {
    size_t rows;
    size_t first_position = SIZE_MAX;
    size_t end_position = 0;
    size_t first_cell = 0;

    size_t width() const { return end_position - first_position; }
  };

  // One for each of the table's rows, even if a damaged index gives another number of them.
  template <class Costs>
  static void append(std::span<const Cost> distances, const Table& table, Costs& to) {
    to.insert(to.end(), distances.begin(), distances.end());
    to.resize(to.size() - distances.size() + table.rows, kInfinity);
  }

  uint32_t table_for(const AncestorDistances& above) {
    Vertex& number = numbers_[static_cast<uint32_t>(above.node)];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(tables_.size());
      tables_.push_back({above.distances.size()});
    }
    return number;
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
      target_at_.push_back(targets_[order[position]]);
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
  IdMap numbers_{256};  // of the tables, by node
  std::vector<Table> tables_;
  std::vector<uint32_t> targets_;    // of each column
  std::vector<uint32_t> positions_;  // of each column in tree order
  std::vector<uint32_t> target_at_;  // each position
  bool has_one_column_each_ = false;
  std::vector<Endpoint> rest_;
  LargeVector<Cost> cells_;
  size_t first_source_ = 0;
  size_t end_source_ = 0;
  LargeVector<Cost> best_;  // for each of those sources, by position
  std::array<Descent, 4> descents_;
  std::vector<uint64_t> marks_;
  std::vector<WeightedRow> rows_;
  std::vector<Cost> weights_;
};

struct RowPart {
  size_t source;
  size_t end_source;  // the tile will be asked for those up to here
  size_t first_target;
};

// Calls make_tile(first, end) for some targets, and fill(tile, part, costs, measures) for their part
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
        fill(*tile, RowPart{top + row, is_one_tile ? height : top + rows, first},
             part(costs, row, first, end), part(measures, row, first, end));
    }
    for (size_t row = 0; row < rows; ++row)
      sink(top + row, part(costs, row, 0, width), part(measures, row, 0, width));
  }
}

}  // namespace roadnet::hierarchy
