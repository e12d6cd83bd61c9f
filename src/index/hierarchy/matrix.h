// Many-to-many distances as a min-plus product of the ends' distances to their ancestors.
#pragma once

#include <optional>

#include "base/large_vector.h"
#include "graph/search.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// Hands over the rows in order.
void distance_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                     const RowSink& sink);
void fill_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                 std::span<Cost> cells);

inline constexpr size_t kTileTargets = 4096;

// The cells of some consecutive sources and targets, within a band of whole rows.
struct MatrixPart {
  size_t first_source;
  size_t end_source;
  size_t first_target;
  size_t end_target;
  size_t width;  // of the band
  Cost* band_costs;
  double* band_measures;

  std::span<Cost> costs(size_t source) const { return within(band_costs, source); }
  std::span<double> measures(size_t source) const { return within(band_measures, source); }
  std::span<double> within(double* band, size_t source) const {
    return {band + (source - first_source) * width + first_target, end_target - first_target};
  }
};

// Calls make_tile(first, end) for some targets, and fill(tile, part) for their part of each band of rows.
// Hands over the rows in order. A band has about `band_cells` where one tile holds all the targets.
template <class MakeTile, class Fill>
void fill_by_tiles(size_t height, size_t width, size_t band_cells, bool has_measures, MakeTile make_tile,
                   Fill fill, const MeasuredRowSink& sink) {
  constexpr size_t kBufferedCells = size_t{4} << 20;
  // With too many targets to hold at once, the tiles are made again for each band.
  const bool is_one_tile = width <= 4 * kTileTargets;
  const size_t band = std::min(height, (is_one_tile ? band_cells : kBufferedCells) / (width + 1) + 1);
  const LargeArray<Cost> costs(band * width);
  const LargeArray<double> measures(has_measures ? band * width : 0);
  std::optional<decltype(make_tile(0, 0))> tile;
  for (size_t top = 0; top < height; top += band) {
    MatrixPart part{top, std::min(top + band, height), 0, 0, width, costs.data(), measures.data()};
    for (; part.first_target < width; part.first_target = part.end_target) {
      part.end_target = is_one_tile ? width : std::min(width, part.first_target + kTileTargets);
      if (!tile || !is_one_tile) {
        tile.reset();
        tile.emplace(make_tile(part.first_target, part.end_target));
      }
      fill(*tile, part);
    }
    part.first_target = 0;
    for (size_t source = top; source < part.end_source; ++source)
      sink(source, part.costs(source), has_measures ? part.measures(source) : std::span<double>());
  }
}

}  // namespace roadnet::hierarchy
