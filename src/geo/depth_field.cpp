#include "geo/depth_field.h"

#include <cmath>
#include <cstring>

#include "base/monitor.h"

namespace roadnet {
namespace {

constexpr int kRim = Widening::kMost;
// The area goes this much past half-way to another road, to make up for what smoothing takes off.
constexpr int kLead = kDepthOfCell / 16;

// Distances are taken at corners, to a set of cells' centres or of other corners.
enum class To { kCentres, kCellCorners };

// Compilers do not find these vectors by themselves.
using Lanes = uint8_t __attribute__((vector_size(16)));

Lanes lanes_at(const uint8_t* bytes) {
  Lanes lanes;
  std::memcpy(&lanes, bytes, sizeof lanes);
  return lanes;
}

Lanes least_of(Lanes a, Lanes b) { return a < b ? a : b; }

// One axis of a distance transform, for the cells from `at` on.
template <To kTo>
void relax(const uint8_t* at, std::ptrdiff_t stride, uint8_t* to) {
  constexpr int kShift = kTo == To::kCentres ? 1 : 0;
  Lanes least = ~Lanes{};
#pragma GCC unroll 12
  for (int step = 0; step < kRim; ++step) {
    const Lanes added = Lanes{} + static_cast<uint8_t>(step * (step + kShift));
    const Lanes nearer = least_of(lanes_at(at + step * stride), lanes_at(at - (step + kShift) * stride));
    least = least_of(least, least_of(nearer, ~added) + added);
  }
  std::memcpy(to, &least, sizeof least);
}

// Squared, and to centres less one half, which makes them whole numbers. Exact up to kRim.
template <To kTo>
CellSet::Tile squared_distances(const CellSet& set, GridIndex tile) {
  const auto rows = set.with_rim<kRim>(tile);
  std::array<uint8_t, size_t{kTileSide} * (kTileSide + 2 * kRim)> in_row;
  for (size_t i = 0; i < in_row.size(); i += sizeof(Lanes))
    relax<kTo>(&rows[i / kTileSide][kRim + i % kTileSide], 1, &in_row[i]);
  CellSet::Tile squares;
  for (size_t i = 0; i < squares.size(); i += sizeof(Lanes))
    relax<kTo>(&in_row[size_t{kRim} * kTileSide + i], kTileSide, &squares[i]);
  return squares;
}

Depth depth_of(double cells) { return static_cast<Depth>(std::lround(cells * kDepthOfCell)); }

template <To kTo>
DepthField::Tile roots(const CellSet::Tile& squares) {
  static const auto kRoots = [] {
    std::array<Depth, 256> table{};
    for (int square = 0; square < 256; ++square)
      table[square] = depth_of(std::min<double>(std::sqrt(square + (kTo == To::kCentres ? 0.5 : 0)), kRim));
    return table;
  }();
  DepthField::Tile depths;
#pragma GCC unroll 8
  for (int i = 0; i < kTileCells; ++i) depths[i] = kRoots[squares[i]];
  return depths;
}

// By value, unlike std::min and std::max, so that loops over tiles have no branches.
template <class T>
T lesser(T a, T b) {
  return a < b ? a : b;
}
template <class T>
T greater(T a, T b) {
  return a > b ? a : b;
}

DepthField::Tile smoothed(const DepthField& field, GridIndex tile) {
  const auto rows = field.with_rim<2>(tile);
  const auto mean = [](int a, int b, int c, int d, int e) {
    return static_cast<Depth>(static_cast<Depth>(a + 4 * (b + d) + 6 * c + e + 8) >> 4);
  };
  DepthField::Tile depths;
  for (int y = 0; y < kTileSide; ++y) {
    std::array<Depth, kTileSide + 4> row;
    for (size_t x = 0; x < row.size(); ++x)
      row[x] = mean(rows[y][x], rows[y + 1][x], rows[y + 2][x], rows[y + 3][x], rows[y + 4][x]);
    for (int x = 0; x < kTileSide; ++x)
      depths[y * kTileSide + x] = mean(row[x], row[x + 1], row[x + 2], row[x + 3], row[x + 4]);
  }
  return depths;
}

// In the tiles around those of `part`, which is as far as it matters.
CellSet difference(const CellSet& whole, const CellSet& part) {
  CellSet rest(whole.bounds(), kNotInSet);
  for (const GridIndex index : part.with_neighbours()) {
    check_interrupts();
    const CellSet::Tile* tile = whole.find(index);
    if (tile == nullptr) continue;
    CellSet::Tile left = *tile;
    if (const CellSet::Tile* taken = part.find(index)) {
      for (int i = 0; i < kTileCells; ++i) left[i] |= static_cast<uint8_t>(~(*taken)[i]);
    }
    rest.make(index) = left;
  }
  return rest;
}

}  // namespace

DepthField depth_field(const CellSet& reached, const CellSet& roads, Widening widening) {
  assert(widening.margin <= kRim - 4 && widening.closing < kRim);
  const Depth margin = depth_of(widening.margin);
  const Depth closing = depth_of(widening.closing);

  CellSet to_reached(reached.bounds(), kNotInSet);
  CellSet open_land(reached.bounds(), kInSet);  // where the centre of a closing disc can be
  for (const GridIndex index : reached.with_neighbours()) {
    check_interrupts();
    const CellSet::Tile squares = squared_distances<To::kCentres>(reached, index);
    uint8_t least = kNotInSet;
    for (const uint8_t square : squares) least = lesser(least, square);
    if (least >= kRim * kRim) continue;
    to_reached.make(index) = squares;
    const auto clear = static_cast<uint8_t>(widening.closing * widening.closing);
    std::ranges::transform(squares, open_land.make(index).begin(),
                           [&](uint8_t square) { return square >= clear ? kInSet : kNotInSet; });
  }

  const CellSet unreached = difference(roads, reached);
  DepthField rough(reached.bounds(), kFarOutside);
  for (const auto& [index, squares] : to_reached.all()) {
    check_interrupts();
    const DepthField::Tile away = roots<To::kCentres>(squares);
    const DepthField::Tile to_unreached =
        roots<To::kCentres>(squared_distances<To::kCentres>(unreached, index));
    DepthField::Tile depths = away;
    if (closing > 0) {
      const DepthField::Tile to_open =
          roots<To::kCellCorners>(squared_distances<To::kCellCorners>(open_land, index));
      for (int i = 0; i < kTileCells; ++i)
        depths[i] = lesser(away[i], static_cast<Depth>(closing - to_open[i]));
    }
    for (int i = 0; i < kTileCells; ++i) {
      const auto widened = static_cast<Depth>(margin - depths[i]);
      const auto nearer = static_cast<Depth>((static_cast<Depth>(to_unreached[i] - away[i]) >> 1) + kLead);
      depths[i] = greater(lesser<Depth>(lesser(widened, nearer), -kFarOutside), kFarOutside);
    }
    rough.make(index) = depths;
  }

  DepthField field(reached.bounds(), kFarOutside);
  for (const auto& [index, squares] : to_reached.all()) {
    check_interrupts();
    DepthField::Tile depths = smoothed(rough, index);
    for (int i = 0; i < kTileCells; ++i)
      depths[i] = greater(depths[i], squares[i] == 0 ? Depth{1} : kFarOutside);
    field.make(index) = depths;
  }
  return field;
}

}  // namespace roadnet
