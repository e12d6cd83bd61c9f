#include "geo/contours.h"

#include "base/monitor.h"

namespace roadnet {
namespace {

constexpr GridIndex kWest{-1, 0};
constexpr GridIndex kEast{1, 0};
constexpr std::array<GridIndex, 4> kDirections{kEast, {0, 1}, kWest, {0, -1}};
constexpr std::array<GridIndex, 4> kCorners{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

// How far the outline is from a corner inside, on the way to one outside.
int steps_to_outline(int inside, int outside) {
  assert(inside > 0 && outside <= 0);
  const int fall = inside - outside;
  return std::clamp((kStepsInCell * inside + fall / 2) / fall, 1, kStepsInCell - 1);
}

// Positive if the way from a through b to c bends left.
int64_t bend(GridIndex a, GridIndex b, GridIndex c) {
  return (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
}

void remove_straight_points(GridRing& ring) {
  size_t kept = 0;
  for (const GridIndex point : ring) {
    while (kept >= 2 && bend(ring[kept - 2], ring[kept - 1], point) == 0) --kept;
    ring[kept++] = point;
  }
  ring.resize(kept);
  while (bend(ring[ring.size() - 2], ring.back(), ring[0]) == 0) ring.pop_back();
  while (bend(ring.back(), ring[0], ring[1]) == 0) ring.erase(ring.begin());
}

struct Outline {
  GridRing ring;
  double cells = 0;       // negative for a hole
  GridIndex west_bank{};  // of a hole: the corner inside that is next to its westernmost one
};

class Tracer {
 public:
  explicit Tracer(const DepthField& field) : field_(field) {
    const GridBounds& bounds = field.bounds();
    for (const auto& [index, tile] : field.all()) {
      check_interrupts();
      for (int i = 0; i < kTileCells; ++i) {
        if (tile[i] <= 0 || (i % kTileSide > 0 && tile[i - 1] > 0)) continue;
        const GridIndex corner = cell_of_tile(index, i);
        start_at(corner);
        if (bounds.wraps && corner.x == bounds.low.x) start_at({bounds.high.x, corner.y});
      }
    }
  }

  const std::vector<Outline>& outlines() const { return outlines_; }

  std::vector<GridPolygon> polygons() && {
    std::vector<GridPolygon> found;
    std::vector<size_t> polygon_of(outlines_.size());
    std::vector<size_t> holes;
    for (size_t i = 0; i < outlines_.size(); ++i) {
      if (outlines_[i].cells < 0) {
        holes.push_back(i);
      } else {
        polygon_of[i] = found.size();
        found.emplace_back().push_back(std::move(outlines_[i].ring));
      }
    }
    // Going west from a hole, the next ring is the outer one, or a hole that begins further west.
    std::ranges::sort(holes, {}, [&](size_t hole) { return outlines_[hole].west_bank; });
    for (const size_t hole : holes) {
      check_interrupts();
      GridIndex corner = outlines_[hole].west_bank;
      while (is_inside(corner + kWest)) --corner.x;
      polygon_of[hole] = polygon_of[outline_west_of_.at(corner)];
      found[polygon_of[hole]].push_back(std::move(outlines_[hole].ring));
    }
    return found;
  }

 private:
  bool is_inside(GridIndex corner) const { return field_.bounds().has(corner) && field_.get(corner) > 0; }

  GridIndex point_between(GridIndex inside, GridIndex outwards) const {
    const GridIndex outside = inside + outwards;
    const int steps =
        field_.bounds().has(outside) ? steps_to_outline(field_.get(inside), field_.get(outside)) : 0;
    return inside * kStepsInCell + outwards * steps;
  }

  // Walks round with the area on its left.
  void start_at(GridIndex start) {
    if (!is_inside(start) || is_inside(start + kWest) || outline_west_of_.contains(start)) return;
    Outline outline{.ring = {}, .west_bank = {INT64_MAX, 0}};
    GridIndex inside = start;
    GridIndex outwards = kWest;
    do {
      check_interrupts_at(outline.ring.size());
      outline.ring.push_back(point_between(inside, outwards));
      if (outwards == kWest) outline_west_of_[inside] = outlines_.size();
      if (outwards == kEast) outline.west_bank = std::min(outline.west_bank, inside);
      const GridIndex ahead{-outwards.y, outwards.x};
      if (is_inside(inside + outwards + ahead)) {
        inside = inside + outwards + ahead;
        outwards = ahead * -1;
      } else if (is_inside(inside + ahead)) {
        inside = inside + ahead;
      } else {
        outwards = ahead;
      }
    } while (inside != start || outwards != kWest);

    GridRing& ring = outline.ring;
    int64_t doubled_area = 0;
    for (size_t i = 2; i < ring.size(); ++i) doubled_area += bend(ring[0], ring[i - 1], ring[i]);
    assert(doubled_area != 0);
    outline.cells = static_cast<double>(doubled_area) / (2 * kStepsInCell * kStepsInCell);
    remove_straight_points(ring);
    outlines_.push_back(std::move(outline));
  }

  const DepthField& field_;
  std::vector<Outline> outlines_;
  std::map<GridIndex, size_t> outline_west_of_;
};

void flood(DepthField& field, GridIndex start) {
  for (std::vector<GridIndex> pending{start}; !pending.empty();) {
    const GridIndex corner = pending.back();
    pending.pop_back();
    if (field.get(corner) > 0) continue;
    field[corner] = kDepthOfCell;
    for (const GridIndex direction : kDirections) pending.push_back(corner + direction);
  }
}

using CellDepths = std::array<int, 4>;  // in the order of kCorners

CellDepths depths_around(const DepthField& field, GridIndex cell) {
  CellDepths depths{};
  std::ranges::transform(kCorners, depths.begin(),
                         [&](GridIndex corner) { return field.get(cell + corner); });
  return depths;
}

// Appends the area within one cell, anticlockwise. `step` is the length of a step, and `low` the first
// corner.
void append_hull(const CellDepths& depths, GridIndex low, int step, GridRing& points) {
  for (size_t i = 0; i < 4; ++i) {
    const int here = depths[i];
    const int next = depths[(i + 1) % 4];
    const auto add = [&](int steps) {
      points.push_back(low + (kCorners[i] * kStepsInCell + kDirections[i] * steps) * step);
    };
    if (here > 0) add(0);
    if (here > 0 && next <= 0) add(steps_to_outline(here, next));
    if (here <= 0 && next > 0) add(kStepsInCell - steps_to_outline(next, here));
  }
}

bool hull_covers(const GridRing& hull, const GridRing& points) {
  for (size_t i = 0; i < hull.size(); ++i) {
    const auto is_beyond = [&](GridIndex point) {
      return bend(hull[i], hull[(i + 1) % hull.size()], point) < 0;
    };
    if (std::ranges::any_of(points, is_beyond)) return false;
  }
  return !hull.empty();
}

int halved(int depth) { return depth == kFarOutside ? depth : (depth + 1) >> 1; }

// Raises the corners of a coarse cell together until its hull covers those of the four fine cells in it.
void cover_cell(const DepthField& fine, GridIndex cell, DepthField& coarse) {
  GridRing points;
  CellDepths depths{};
  for (size_t i = 0; i < 4; ++i) {
    append_hull(depths_around(fine, cell * 2 + kCorners[i]), kCorners[i] * kStepsInCell, 1, points);
    depths[i] = halved(fine.get((cell + kCorners[i]) * 2));
  }
  for (GridRing hull;; hull.clear()) {
    append_hull(depths, {0, 0}, 2, hull);
    if (hull_covers(hull, points)) break;
    for (int& depth : depths) depth += kDepthOfCell / kStepsInCell;
  }
  for (size_t i = 0; i < 4; ++i) {
    Depth& known = coarse[cell + kCorners[i]];
    known = std::max(known, static_cast<Depth>(depths[i]));
  }
}

}  // namespace

std::vector<GridPolygon> trace_contours(const DepthField& field) { return Tracer(field).polygons(); }

void fill_holes(DepthField& field, double most_cells) {
  const Tracer tracer(field);
  for (const Outline& outline : tracer.outlines()) {
    check_interrupts();
    if (outline.cells < 0 && -outline.cells <= most_cells) flood(field, outline.west_bank + kEast);
  }
}

DepthField coarser_cover(const DepthField& fine) {
  DepthField coarse(fine.bounds().halved(), kFarOutside);
  for (const GridIndex tile : fine.with_neighbours()) {
    check_interrupts();
    const auto rows = fine.with_rim<1>(tile);
    for (int y = 0; y < kTileSide; y += 2) {
      for (int x = 0; x < kTileSide; x += 2) {
        const GridIndex cell = (tile * kTileSide + GridIndex{x, y}) >> 1;
        int inside = 0;
        for (int row = y + 1; row <= y + 3; ++row)
          inside += (rows[row][x + 1] > 0) + (rows[row][x + 2] > 0) + (rows[row][x + 3] > 0);
        if (inside > 0 && inside < 9) {
          cover_cell(fine, cell, coarse);
        } else if (const int depth = halved(rows[y + 1][x + 1]); depth > coarse.get(cell)) {
          coarse[cell] = static_cast<Depth>(depth);
        }
      }
    }
  }
  return coarse;
}

}  // namespace roadnet
