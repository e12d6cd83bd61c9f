#include "index/hiti/tasks.h"

namespace roadnet::hiti {
namespace {

// The task's costs, and the result's, are those at the `boundary`.
template <class Cross>
SearchCounters cross(CellSearch& search, std::span<const Vertex> boundary, const Task& task, Result& result,
                     Cross&& run_search) {
  search.cell().require(task.costs.size() == boundary.size(), "A task does not match its cell.");
  std::vector<uint32_t> numbers(search.cell().head().vertices);
  for (uint32_t number = 0; number < boundary.size(); ++number) {
    numbers[boundary[number]] = number;
    if (task.costs[number] < kInfinity) search.start_at(boundary[number], task.costs[number]);
  }
  Goal goal{task.limit};
  run_search(goal);
  for (const Vertex vertex : boundary) {
    result.outward.push_back(search.distance(vertex));
    result.entries.push_back(numbers[search.reached_by(vertex).start]);
  }
  return search.counters();
}

SearchCounters cross_shard(ChunkStore& cells, const Task& task, Result& result) {
  CellSearch search(Cell(cells, task.cell), Direction::kForward);
  std::vector<Vertex> boundary(search.cell().head().boundary);
  for (uint32_t number = 0; number < boundary.size(); ++number)
    boundary[number] = search.cell().boundary(number);
  return cross(search, boundary, task, result, [&](Goal& goal) { search.run(goal); });
}

SearchCounters cross_child(ChunkStore& cells, const Task& task, Result& result) {
  CellSearch search(Cell(cells, task.cell), Direction::kForward);
  const Cell::Child child = search.cell().child_with(task.from, task.costs.size());
  std::vector<Vertex> boundary(child.size);
  std::iota(boundary.begin(), boundary.end(), child.first);
  return cross(search, boundary, task, result, [&](const Goal& goal) { search.cross(child, goal); });
}

bool has_any_here(const std::vector<End>& ends) {
  return std::ranges::any_of(ends, [](const End& end) { return !end.chain.empty(); });
}

SearchCounters search_ends(ChunkStore& cells, const Task& task, Result& result) {
  Spah spah(cells);
  const bool is_for_route = task.kind == Task::kInnerPath || task.kind == Task::kJoin;
  result.best =
      spah.run(task.starts, task.ends, is_for_route ? Spah::kRoute : Spah::kBoundariesToo, task.limit);
  if (task.kind == Task::kEndDistances) {
    if (has_any_here(task.starts)) result.outward = spah.boundary_costs(Direction::kForward);
    if (has_any_here(task.ends)) result.inward = spah.boundary_costs(Direction::kBackward);
  } else if (is_for_route) {
    cells.require(spah.has_met() || task.kind == Task::kJoin, "A path is missing.");
    if (spah.has_met()) result.route = spah.route();
  } else if (task.kind == Task::kFirstPath) {
    result.route = spah.route_at_boundary(Direction::kForward, task.to);
  } else {
    result.route = spah.route_at_boundary(Direction::kBackward, task.from);
  }
  if (task.kind != Task::kJoin) append_steps(cells, std::exchange(result.route.pieces, {}), result.path);
  return spah.counters();
}

SearchCounters climb(ChunkStore& cells, const Task& task, Result& result) {
  const bool forward = task.kind == Task::kClimbFromStarts;
  const Direction direction = forward ? Direction::kForward : Direction::kBackward;
  Spah spah(cells);
  result.climb = spah.climb_alone(direction, forward ? task.starts : task.ends);
  (forward ? result.outward : result.inward) = spah.boundary_costs(direction);
  return spah.counters();
}

SearchCounters run(ChunkStore& cells, const Task& task, Result& result) {
  switch (task.kind) {
    case Task::kWithinPath:
      append_steps(cells, {{task.cell, task.from, task.to, {}}}, result.path);
      return {};
    case Task::kShardCrossing:
      return cross_shard(cells, task, result);
    case Task::kChildCrossing:
      return cross_child(cells, task, result);
    case Task::kClimbFromStarts:
    case Task::kClimbToEnds:
      return climb(cells, task, result);
    default:
      return search_ends(cells, task, result);
  }
}

void put_ends(RecordBuilder& record, const std::vector<End>& ends) {
  record.put(static_cast<uint32_t>(ends.size()));
  for (const End& end : ends) {
    record.put_counted(end.chain);
    record.put_costs(end.costs);
  }
}

// The first form has one end on each side, at no cost.
std::vector<End> take_ends(RecordParser& record, Operation form) {
  std::vector<End> ends;
  for (uint32_t left = form == Operation::kSearch ? record.take<uint32_t>() : 1; left > 0; --left) {
    End& end = ends.emplace_back();
    record.take_counted(end.chain);
    if (form == Operation::kSearch) record.take_costs(end.costs);
    record.require(end.chain.size() <= kMostLevels, "A task is impossible.");
  }
  record.require(!ends.empty(), "A task is impossible.");
  return ends;
}

}  // namespace

uint64_t Task::weight() const {
  return 1 + costs.size() * (costs.size() - std::ranges::count(costs, kInfinity));
}

void Task::put(RecordBuilder& record) const {
  record.put(kind);
  record.put(cell);
  put_ends(record, starts);
  put_ends(record, ends);
  record.put(from);
  record.put(to);
  record.put_costs(costs);
  record.put(limit);
}

Task Task::parse(RecordParser& record, Operation form) {
  Task task{record.take<Kind>(), record.take<CellRef>(), take_ends(record, form), take_ends(record, form)};
  task.from = record.take<uint32_t>();
  task.to = record.take<uint32_t>();
  record.take_costs(task.costs);
  task.limit = record.take<Cost>();
  record.require(task.kind <= (form == Operation::kSearch ? kClimbToEnds : kLastPath) && task.cell.level > 0,
                 "A task is impossible.");
  return task;
}

void Result::put(RecordBuilder& record, Operation form) const {
  record.put(best);
  record.put_costs(outward);
  record.put_costs(inward);
  record.put_counted(entries);
  record.put_counted(path);
  record.put(vertices_settled);
  record.put(links_read);
  if (form != Operation::kSearch) return;
  record.put(route.first);
  record.put(route.last);
  record.put_counted(route.pieces);
  record.put(static_cast<uint32_t>(climb.size()));
  for (const CellCosts& costs : climb) {
    record.put(costs.cell);
    record.put(costs.first);
    record.put_costs(costs.costs);
  }
}

Result Result::parse(RecordParser& record) {
  Result result;
  result.best = record.take<Cost>();
  record.take_costs(result.outward);
  record.take_costs(result.inward);
  record.take_counted(result.entries);
  record.take_counted(result.path);
  result.vertices_settled = record.take<uint64_t>();
  result.links_read = record.take<uint64_t>();
  result.route.first = record.take<Skeleton::Tip>();
  result.route.last = record.take<Skeleton::Tip>();
  record.take_counted(result.route.pieces);
  for (auto left = record.take<uint32_t>(); left > 0; --left) {
    result.climb.push_back({record.take<uint32_t>(), record.take<Vertex>(), {}});
    record.take_costs(result.climb.back().costs);
  }
  record.require(result.best >= 0, "A cost is impossible.");
  return result;
}

Message run_tasks(ChunkStore& cells, Bytes request, Operation form) {
  RecordParser tasks(request, cells);
  RecordBuilder results;
  while (!tasks.at_end()) {
    check_interrupts();
    Result result;
    const SearchCounters counters = run(cells, Task::parse(tasks, form), result);
    result.vertices_settled = counters.vertices_settled;
    result.links_read = counters.arcs_relaxed + result.path.size();
    result.put(results, form);
  }
  return results.release();
}

}  // namespace roadnet::hiti
