#include "index/hiti/spah.h"

namespace roadnet::hiti {

void Spah::climb(Direction direction, Goal& goal) {
  Side& climbing = side(direction);
  const Rung& rung = climbing.end.ladder[climbing.searches.size()];
  CellSearch& search = climbing.searches.emplace_back(Cell(store_, rung.cell), direction);
  if (!climbing.end.costs.empty()) search.start_from(rung.child, climbing.end.costs);
  search.run(goal);
  climbing.end.costs = search.boundary_distances();
  search.cell().release();
  counters_ = counters_ + search.counters();
}

Cost Spah::run(End start, End end, Wanted wanted, Cost known) {
  Side& up = side(Direction::kForward) = {std::move(start), {}};
  Side& down = side(Direction::kBackward) = {std::move(end), {}};
  met_at_ = kNoVertex;
  const auto common = static_cast<size_t>(
      std::mismatch(up.end.ladder.rbegin(), up.end.ladder.rend(), down.end.ladder.rbegin(),
                    down.end.ladder.rend(), [](const Rung& a, const Rung& b) { return a.cell == b.cell; })
          .first -
      up.end.ladder.rbegin());
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    Side& climbing = side(direction);
    climbing.searches.reserve(climbing.end.ladder.size());
    for (Goal anywhere{known}; climbing.searches.size() + common < climbing.end.ladder.size();)
      climb(direction, anywhere);
  }
  for (size_t left = common; left > 0; --left) {
    const Cost behind = least_of(up.end.costs);
    Goal ahead{known, least_of(down.end.costs), down.end.ladder[down.searches.size()].child, down.end.costs};
    if (!(behind + ahead.rest < known)) {
      up.end.costs.clear();
      down.end.costs.clear();
      break;
    }
    climb(Direction::kForward, ahead);
    if (ahead.met_at != kNoVertex) {
      known = ahead.best;
      met_at_ = ahead.met_at;
      met_after_ = {up.searches.size(), down.searches.size()};
    }
    if (left == 1 && wanted == kRoute) break;
    Goal back{known, least_of(up.end.costs)};
    climb(Direction::kBackward, back);
  }
  return known;
}

// From a vertex of the last of that many searches. Returns the place, in the first rung's child, where it
// ends.
uint32_t Spah::descend(Direction direction, size_t searches, Vertex vertex, std::vector<Piece>& pieces) {
  Side& climbed = side(direction);
  CellSearch& search = climbed.searches[searches - 1];
  Cell& cell = search.cell();
  cell.require(search.distance(vertex) < kInfinity, "A path is missing.");
  const Vertex start = cell.trace(
      vertex, direction, [&](Vertex at) { return search.trail(at); }, pieces);
  cell.release();
  return descend_from_boundary(direction, searches - 1,
                               start - cell.child(climbed.end.ladder[searches - 1].child).first, pieces);
}

uint32_t Spah::descend_from_boundary(Direction direction, size_t searches, uint32_t number,
                                     std::vector<Piece>& pieces) {
  if (searches == 0) return number;
  return descend(direction, searches, side(direction).searches[searches - 1].cell().boundary(number), pieces);
}

Skeleton Spah::route() {
  Skeleton skeleton;
  skeleton.first = descend(Direction::kForward, met_after_[0], met_at_, skeleton.pieces);
  std::ranges::reverse(skeleton.pieces);
  const Cell& common = side(Direction::kForward).searches[met_after_[0] - 1].cell();
  const uint32_t entry = met_at_ - common.child(common.child_of(met_at_)).first;
  skeleton.last = descend_from_boundary(Direction::kBackward, met_after_[1], entry, skeleton.pieces);
  return skeleton;
}

std::vector<Piece> Spah::route_at_boundary(Direction direction, uint32_t number) {
  std::vector<Piece> pieces;
  descend_from_boundary(direction, side(direction).searches.size(), number, pieces);
  if (direction == Direction::kForward) std::ranges::reverse(pieces);
  return pieces;
}

}  // namespace roadnet::hiti
