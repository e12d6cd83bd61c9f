#include "index/hiti/spah.h"

#include "index/hiti/estimates.h"

namespace roadnet::hiti {

void Spah::Side::restart(std::vector<End> given) {
  ends = std::move(given);
  stages.clear();
  stages.reserve(ends.size() + height());
  for (End& end : ends) stages.push_back({end.chain, std::move(end.costs)});
}

size_t Spah::Side::height() const {
  size_t longest = 0;
  for (const End& end : ends) longest = std::max(longest, end.chain.size());
  return longest;
}

std::vector<CellRef> Spah::Side::cells_at(size_t height) const {
  std::vector<CellRef> cells;
  for (const Stage& stage : stages) {
    if (stage.waits_at(height) && std::ranges::count(cells, stage.above.front().cell) == 0)
      cells.push_back(stage.above.front().cell);
  }
  return cells;
}

// What any route that is yet to be found spends on this side.
Cost Spah::Side::least_cost() const {
  Cost least = kInfinity;
  for (const Stage& stage : stages) {
    if (!stage.has_climbed) least = std::min(least, least_of(stage.costs));
  }
  return least;
}

// Tells the search what the other side will still cost. That is `elsewhere` or more, but for the goal's
// targets. Without a target or a known route there is nothing to head for: the whole boundary is wanted.
void Spah::aim(CellSearch& search, Direction direction, Goal& goal, Cost elsewhere) {
  if (goal.targets.empty() && goal.best == kInfinity) return;
  if (std::optional<Estimates> estimates = Estimates::of(store_, search.cell())) {
    search.estimate_by(direction == Direction::kForward ? estimates->to_ends(goal.targets, elsewhere)
                                                        : estimates->from_outside(elsewhere));
    counters_.arcs_relaxed += estimates->numbers_read();
    return;
  }
  goal.rest = elsewhere;
  for (const Goal::Target& target : goal.targets) goal.rest = std::min(goal.rest, least_of(target.costs));
}

// Runs the search from all the stages that wait for its cell, and appends it as a stage.
void Spah::climb(CellSearch search, Direction direction, size_t height, Goal& goal) {
  check_interrupts();
  const CellRef cell = search.cell().head().ref;
  std::span<const EnclosingCell> above;
  for (Stage& stage : side(direction).stages) {
    if (!stage.waits_for(cell, height)) continue;
    if (!stage.costs.empty()) search.start_from(stage.above.front().child, stage.costs);
    stage.has_climbed = true;
    above = stage.above.subspan(1);
  }
  assert(above.size() == height - 1);
  search.run(goal);
  std::vector<Cost> costs = search.boundary_distances();
  search.cell().release();
  counters_ = counters_ + search.counters();
  side(direction).stages.push_back({above, std::move(costs), std::move(search)});
}

// Also looks for routes to the ends that lie in the cell. Returns the least of those and `known`.
Cost Spah::climb_forward(CellRef cell, size_t height, Cost known) {
  Goal goal{known};
  Cost elsewhere = kInfinity;
  for (const Stage& stage : side(Direction::kBackward).stages) {
    if (stage.has_climbed || stage.costs.empty()) continue;
    if (stage.waits_for(cell, height)) {
      goal.targets.push_back({stage.above.front().child, stage.costs});
    } else {
      elsewhere = std::min(elsewhere, least_of(stage.costs));
    }
  }
  CellSearch search(Cell(store_, cell), Direction::kForward);
  aim(search, Direction::kForward, goal, elsewhere);
  climb(std::move(search), Direction::kForward, height, goal);
  if (goal.met_at != kNoVertex) meeting_ = {side(Direction::kForward).stages.size() - 1, goal.met_at};
  return goal.best;
}

// Only for the routes that come into the cell from outside: the forward side has found the others.
void Spah::climb_backward(CellRef cell, size_t height, Cost known) {
  Goal goal{known};
  CellSearch search(Cell(store_, cell), Direction::kBackward);
  aim(search, Direction::kBackward, goal, side(Direction::kForward).least_cost());
  climb(std::move(search), Direction::kBackward, height, goal);
}

Cost Spah::run(std::vector<End> starts, std::vector<End> ends, Wanted wanted, Cost known) {
  assert(!starts.empty() && !ends.empty());
  Side& forward = side(Direction::kForward);
  Side& backward = side(Direction::kBackward);
  forward.restart(std::move(starts));
  backward.restart(std::move(ends));
  meeting_.reset();
  for (size_t height = std::max(forward.height(), backward.height()); height > 0; --height) {
    const std::vector<CellRef> with_starts = forward.cells_at(height);
    const std::vector<CellRef> with_ends = backward.cells_at(height);
    const bool can_meet = std::ranges::find_first_of(with_starts, with_ends) != with_starts.end();
    if (can_meet && !(forward.least_cost() + backward.least_cost() < known)) {
      for (Side& stopped : sides_) stopped.stages.back().costs.clear();
      break;
    }
    for (const CellRef cell : with_starts) known = climb_forward(cell, height, known);
    if (height == 1 && wanted == kRoute) break;
    for (const CellRef cell : with_ends) climb_backward(cell, height, known);
  }
  return known;
}

Climb Spah::climb_alone(Direction direction, std::vector<End> ends) {
  Side& own = side(direction);
  own.restart(std::move(ends));
  const bool forward = direction == Direction::kForward;
  Climb found;
  for (size_t height = own.height(); height > 0; --height) {
    for (const CellRef ref : own.cells_at(height)) {
      Cell cell(store_, ref);
      for (const Stage& stage : own.stages) {
        if (forward || !stage.waits_for(ref, height) || stage.costs.empty()) continue;
        found.push_back(
            {ref.serial, cell.child_with(stage.above.front().child, stage.costs.size()).first, stage.costs});
      }
      Goal goal{forward || cell.head().boundary > 0 ? kInfinity : 0};  // backwards, only the boundary counts
      climb(CellSearch(std::move(cell), direction), direction, height, goal);
      if (forward) found.push_back({ref.serial, 0, own.stages.back().search.value().distances()});
    }
  }
  return found;
}

// Goes on from a vertex of a cell into the stage that lies in the vertex's child.
Skeleton::Tip Spah::descend_into_child(Direction direction, const Cell& cell, Vertex vertex,
                                       std::vector<Piece>& pieces) {
  const uint32_t child = cell.child_of(vertex);
  const std::vector<Stage>& stages = side(direction).stages;
  const auto below = std::ranges::find_if(stages, [&](const Stage& stage) {
    return !stage.above.empty() && stage.above.front() == EnclosingCell{cell.head().ref, child};
  });
  cell.require(below != stages.end(), "A path is missing.");
  return descend_from_boundary(direction, below - stages.begin(), vertex - cell.child(child).first, pieces);
}

// Appends the pieces from a vertex of a stage's cell down to the end that reached it.
Skeleton::Tip Spah::descend(Direction direction, size_t stage, Vertex vertex, std::vector<Piece>& pieces) {
  CellSearch& search = side(direction).stages[stage].search.value();
  Cell& cell = search.cell();
  cell.require(search.distance(vertex) < kInfinity, "A path is missing.");
  const Vertex start = cell.trace(
      vertex, direction, [&](Vertex at) { return search.reached_by(at); }, pieces);
  cell.release();
  return descend_into_child(direction, cell, start, pieces);
}

Skeleton::Tip Spah::descend_from_boundary(Direction direction, size_t stage, uint32_t number,
                                          std::vector<Piece>& pieces) {
  std::optional<CellSearch>& search = side(direction).stages[stage].search;
  if (!search) return {static_cast<uint32_t>(stage), number};
  return descend(direction, stage, search->cell().boundary(number), pieces);
}

Skeleton Spah::route() {
  const auto [stage, vertex] = meeting_.value();
  Skeleton skeleton;
  skeleton.first = descend(Direction::kForward, stage, vertex, skeleton.pieces);
  std::ranges::reverse(skeleton.pieces);
  const Cell& common = side(Direction::kForward).stages[stage].search->cell();
  skeleton.last = descend_into_child(Direction::kBackward, common, vertex, skeleton.pieces);
  return skeleton;
}

Skeleton Spah::route_at_boundary(Direction direction, uint32_t number) {
  Skeleton skeleton;
  (direction == Direction::kForward ? skeleton.first : skeleton.last) =
      descend_from_boundary(direction, side(direction).stages.size() - 1, number, skeleton.pieces);
  if (direction == Direction::kForward) std::ranges::reverse(skeleton.pieces);
  return skeleton;
}

}  // namespace roadnet::hiti
