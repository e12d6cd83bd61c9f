// The product of a matrix that also tells where each route turns, so that it can be measured.
#pragma once

#include <numeric>

#include "base/monitor.h"
#include "graph/id_map.h"
#include "index/hierarchy/joint_walk.h"

namespace roadnet::hierarchy {

// Where a cell's route turns from going up to going down. Walks are counted in the order in which they were
// made, for the one source and for the whole tile, and rows from the root down.
struct Meeting {
  uint32_t source_walk;
  uint32_t target_walk;
  uint32_t row;
};

// A vertex's distances to, or from, the rows of one node above it.
struct AncestorDistances {
  NodeRef node;
  std::span<const Cost> distances;
};

// Takes one or more of the endpoints away, all on one way to a root, and lists the nodes of that way from the
// lowest up. The result is valid until the next call.
using AncestorSource = std::function<std::span<const AncestorDistances>(std::vector<Endpoint>&, Direction)>;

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

  struct Table {
    size_t rows;
    size_t first_position = SIZE_MAX;
    size_t end_position = 0;
    size_t first_cell = 0;

    size_t width() const { return end_position - first_position; }
  };

  // One for each of the table's rows, even if a damaged index gives another number of them.
  static void append(std::span<const Cost> distances, const Table& table, LargeVector<Cost>& to) {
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
  std::vector<Endpoint> rest_;
  LargeVector<Cost> cells_;
  LargeVector<Cost> best_;  // by position
  std::vector<uint64_t> marks_;
};

}  // namespace roadnet::hierarchy
