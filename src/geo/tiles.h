// A grid without bounds that stores only the square tiles in which something is written.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <map>
#include <vector>

namespace roadnet {

// A column and a row: of a cell, of the corner at its lower left, or of a tile.
struct GridIndex {
  int64_t x;
  int64_t y;

  auto operator<=>(const GridIndex&) const = default;
  GridIndex operator+(GridIndex other) const { return {x + other.x, y + other.y}; }
  GridIndex operator*(int64_t factor) const { return {x * factor, y * factor}; }
  GridIndex operator>>(int bits) const { return {x >> bits, y >> bits}; }
};

constexpr int kTileBits = 5;
constexpr int kTileSide = 1 << kTileBits;
constexpr int kTileCells = kTileSide * kTileSide;

inline GridIndex cell_of_tile(GridIndex tile, int offset) {
  return tile * kTileSide + GridIndex{offset % kTileSide, offset / kTileSide};
}

// The columns and rows that are on the map, with both limits. On the globe the last column is the first
// again, and their distance is a power of two.
struct GridBounds {
  static constexpr int64_t kFarthest = int64_t{1} << 41;

  GridIndex low{-kFarthest, -kFarthest};
  GridIndex high{kFarthest, kFarthest};
  bool wraps = false;

  bool has(GridIndex at) const { return at.x >= low.x && at.x <= high.x && at.y >= low.y && at.y <= high.y; }
  GridBounds halved() const { return {(low + GridIndex{1, 1}) >> 1, high >> 1, wraps}; }
  // The one name of a tile that has many on the globe.
  GridIndex wrapped(GridIndex tile) const {
    const int64_t first = low.x >> kTileBits;
    if (wraps) tile.x = first + ((tile.x - first) & ((high.x >> kTileBits) - first - 1));
    return tile;
  }
};

template <class T>
class Tiles {
 public:
  using Tile = std::array<T, kTileCells>;

  Tiles(GridBounds bounds, T blank) : bounds_(bounds), blank_(blank) {}
  Tiles(Tiles&&) noexcept = default;
  Tiles& operator=(Tiles&&) noexcept = default;

  const GridBounds& bounds() const { return bounds_; }
  // In order of their indexes.
  const std::map<GridIndex, Tile>& all() const { return tiles_; }

  // Null if it is not stored.
  Tile* find(GridIndex tile) { return look_up(tile); }
  const Tile* find(GridIndex tile) const { return look_up(tile); }
  Tile& make(GridIndex tile) {
    Tile* found = look_up(tile);
    return found != nullptr ? *found : add(tile);
  }

  static int offset_of(GridIndex cell) {
    return static_cast<int>((cell.y & (kTileSide - 1)) * kTileSide + (cell.x & (kTileSide - 1)));
  }
  T get(GridIndex cell) const {
    const Tile* tile = look_up(cell >> kTileBits);
    return tile != nullptr ? (*tile)[offset_of(cell)] : blank_;
  }
  T& operator[](GridIndex cell) { return make(cell >> kTileBits)[offset_of(cell)]; }

  // The stored tiles and those that touch them, in order.
  std::vector<GridIndex> with_neighbours() const {
    std::vector<GridIndex> indexes;
    for (const auto& entry : tiles_) {
      for (int i = 0; i < 9; ++i)
        indexes.push_back(bounds_.wrapped(entry.first + GridIndex{i % 3 - 1, i / 3 - 1}));
    }
    std::ranges::sort(indexes);
    indexes.erase(std::unique(indexes.begin(), indexes.end()), indexes.end());
    return indexes;
  }

  // A tile with a rim of its neighbours' cells, row by row.
  template <int kRim>
  auto with_rim(GridIndex tile) const {
    constexpr int kSide = kTileSide + 2 * kRim;
    std::array<std::array<T, kSide>, kSide> rows;
    const auto copy = [&]<int kWidth>(int x, int y, int height) {
      const GridIndex cell = tile * kTileSide + GridIndex{x - kRim, y - kRim};
      const Tile* from = look_up(cell >> kTileBits);
      for (int row = 0; row < height; ++row) {
        if (from != nullptr) {
          std::memcpy(&rows[y + row][x], &(*from)[offset_of(cell) + row * kTileSide], kWidth * sizeof(T));
        } else {
          std::fill_n(&rows[y + row][x], kWidth, blank_);
        }
      }
    };
    for (const auto& [y, height] : {std::pair(0, kRim), {kRim, kTileSide}, {kRim + kTileSide, kRim}}) {
      copy.template operator()<kRim>(0, y, height);
      copy.template operator()<kTileSide>(kRim, y, height);
      copy.template operator()<kRim>(kRim + kTileSide, y, height);
    }
    return rows;
  }

 private:
  struct Recent {
    GridIndex index{INT64_MAX, INT64_MAX};
    Tile* tile = nullptr;
  };

  Tile* look_up(GridIndex tile) const {
    Recent& recent = recent_[(tile.y & 15) * 16 + (tile.x & 15)];
    if (recent.index != tile) [[unlikely]] {
      recent = {tile, search(tile)};
    }
    return recent.tile;
  }
  [[gnu::noinline]] Tile* search(GridIndex tile) const {
    const auto found = tiles_.find(bounds_.wrapped(tile));
    return found == tiles_.end() ? nullptr : &found->second;
  }
  [[gnu::noinline]] Tile& add(GridIndex tile) {
    Tile& made = tiles_[bounds_.wrapped(tile)];
    made.fill(blank_);
    recent_.fill({});
    return made;
  }

  GridBounds bounds_;
  T blank_;
  mutable std::map<GridIndex, Tile> tiles_;
  mutable std::array<Recent, 256> recent_{};
};

}  // namespace roadnet
