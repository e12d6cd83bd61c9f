#include "index/hiti/tasks.h"

namespace roadnet::hiti {
namespace {

SearchCounters cross(ChunkStore& cells, const Task& task, Result& result) {
  CellSearch search(Cell(cells, task.shard), Direction::kForward);
  std::vector<uint32_t> numbers(search.cell().head().vertices);
  cells.require(task.costs.size() == search.cell().head().boundary, "A task does not match its cell.");
  for (uint32_t number = 0; number < task.costs.size(); ++number) {
    const Vertex vertex = search.cell().boundary(number);
    numbers[vertex] = number;
    if (task.costs[number] < kInfinity) search.start_at(vertex, task.costs[number]);
  }
  Goal goal{task.limit};
  search.run(goal);
  result.outward = search.boundary_distances();
  for (uint32_t number = 0; number < task.costs.size(); ++number)
    result.entries.push_back(numbers[search.reached_by(search.cell().boundary(number)).start]);
  return search.counters();
}

SearchCounters search_ends(ChunkStore& cells, const Task& task, Result& result) {
  Spah spah(cells);
  result.best = spah.run({End{task.start}}, {End{task.end}},
                         task.kind == Task::kInnerPath ? Spah::kRoute : Spah::kBoundariesToo);
  if (task.kind == Task::kEndDistances) {
    if (!task.start.empty()) result.outward = spah.boundary_costs(Direction::kForward);
    if (!task.end.empty()) result.inward = spah.boundary_costs(Direction::kBackward);
  } else if (task.kind == Task::kInnerPath) {
    cells.require(spah.has_met(), "A path is missing.");
    append_steps(cells, spah.route().pieces, result.path);
  } else if (task.kind == Task::kFirstPath) {
    append_steps(cells, spah.route_at_boundary(Direction::kForward, task.to), result.path);
  } else {
    append_steps(cells, spah.route_at_boundary(Direction::kBackward, task.from), result.path);
  }
  return spah.counters();
}

Result run(ChunkStore& cells, const Task& task) {
  Result result;
  SearchCounters counters;
  if (task.kind == Task::kWithinPath) {
    append_steps(cells, {{task.shard, task.from, task.to, {}}}, result.path);
  } else {
    counters = task.kind == Task::kCrossing ? cross(cells, task, result) : search_ends(cells, task, result);
  }
  result.vertices_settled = counters.vertices_settled;
  result.links_read = counters.arcs_relaxed + result.path.size();
  return result;
}

}  // namespace

void Task::put(RecordBuilder& record) const {
  record.put(kind);
  record.put(shard);
  record.put_counted(start);
  record.put_counted(end);
  record.put(from);
  record.put(to);
  record.put_costs(costs);
  record.put(limit);
}

Task Task::parse(RecordParser& record) {
  Task task{record.take<Kind>(), record.take<CellRef>()};
  record.take_counted(task.start);
  record.take_counted(task.end);
  task.from = record.take<uint32_t>();
  task.to = record.take<uint32_t>();
  record.take_costs(task.costs);
  task.limit = record.take<Cost>();
  record.require(task.kind <= kLastPath && task.shard.level > 0 &&
                     std::max(task.start.size(), task.end.size()) <= kMostLevels,
                 "A task is impossible.");
  return task;
}

void Result::put(RecordBuilder& record) const {
  record.put(best);
  record.put_costs(outward);
  record.put_costs(inward);
  record.put_counted(entries);
  record.put_counted(path);
  record.put(vertices_settled);
  record.put(links_read);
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
  record.require(result.best >= 0, "A cost is impossible.");
  return result;
}

Message run_tasks(ChunkStore& cells, Bytes request) {
  RecordParser tasks(request, cells);
  RecordBuilder results;
  while (!tasks.at_end()) {
    check_interrupts();
    run(cells, Task::parse(tasks)).put(results);
  }
  return results.release();
}

}  // namespace roadnet::hiti
