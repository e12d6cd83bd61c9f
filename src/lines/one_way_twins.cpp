#include "lines/one_way_twins.h"

#include "base/monitor.h"

namespace roadnet {

void part_one_way_twins(LineSet& lines, NodeIds& nodes,
                        const std::function<bool(uint32_t line)>& is_one_way) {
  struct Stretch {
    std::pair<Junction, Junction> ends;  // the lower first
    size_t middle;                       // its first point if it has only two
  };
  std::vector<Stretch> stretches;
  for (size_t start = 0, i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    const LinePoint& point = lines.points[i];
    if (point.junction == kNoJunction) continue;
    if (!lines.is_first(i) && is_one_way(point.line))
      stretches.push_back({std::minmax(lines.points[start].junction, point.junction), (start + i) / 2});
    start = i;
  }
  interruptible_sort(stretches, [](const Stretch& a, const Stretch& b) {
    return std::tie(a.ends, a.middle) < std::tie(b.ends, b.middle);
  });
  for (size_t i = 1; i < stretches.size(); ++i) {
    check_interrupts_at(i);
    if (stretches[i - 1].ends != stretches[i].ends) continue;
    for (const size_t middle : {stretches[i - 1].middle, stretches[i].middle}) {
      if (lines.points[middle].junction == kNoJunction) lines.points[middle].junction = nodes.junction({});
    }
  }
}

size_t count_lines_with_twins(const LineSet& lines) {
  std::vector<std::pair<Junction, Junction>> ends(lines.levels.size());
  for (size_t i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    const LinePoint& point = lines.points[i];
    (lines.is_first(i) ? ends[point.line].first : ends[point.line].second) = point.junction;
  }
  interruptible_sort(ends);
  size_t count = 0;
  for (const auto& [first, last] : ends) {
    check_interrupts();
    if (first != last && std::ranges::binary_search(ends, std::pair(last, first))) ++count;
  }
  return count;
}

}  // namespace roadnet
