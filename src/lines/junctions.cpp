#include <cmath>

#include "base/monitor.h"
#include "lines/noding.h"

namespace roadnet {
namespace {

struct Use {
  Point place;
  size_t point;
};

// Longitudes 180 and -180 are one place.
Point place_of(const LinePoint& point, Ruler ruler) {
  const bool on_seam = ruler.on_globe && std::abs(std::abs(point.measured.x) - 180) < 1e-9;
  return {on_seam ? -std::abs(point.drawn.x) : point.drawn.x, point.drawn.y};
}

// The uses of one place, by level. An end whose level does not pass through joins the first that does.
void join_at_place(LineSet& lines, std::span<const Use> uses, Junction& next) {
  std::vector<std::pair<uint32_t, size_t>> members;
  std::vector<uint32_t> passing;
  for (const Use& use : uses) {
    if (!lines.is_end(use.point)) passing.push_back(lines.level_at(use.point));
  }
  sort_without_repeats(passing);
  for (const Use& use : uses) {
    const uint32_t level = lines.level_at(use.point);
    members.emplace_back(std::ranges::binary_search(passing, level) ? level
                         : passing.empty()                          ? 0
                                                                    : passing[0],
                         use.point);
  }
  interruptible_sort(members);
  for (size_t first = 0, last = 0; first < members.size(); first = last) {
    while (last < members.size() && members[last].first == members[first].first) ++last;
    if (last - first == 1 && !lines.is_end(members[first].second)) continue;
    for (size_t i = first; i < last; ++i) lines.points[members[i].second].junction = next;
    ++next;
  }
}

// Visits each place that is an end or is used twice, from west to east, with how many of its uses are ends.
void for_each_place(const LineSet& lines, bool all_points,
                    const std::function<void(std::span<const Use>, size_t)>& visit) {
  std::vector<Use> uses;
  for (size_t i = 0; i < lines.points.size(); ++i) {
    if (all_points || lines.is_end(i)) uses.push_back({place_of(lines.points[i], lines.ruler), i});
  }
  interruptible_sort(uses, [](const Use& a, const Use& b) {
    return std::tie(a.place.x, a.place.y) < std::tie(b.place.x, b.place.y);
  });
  for (size_t first = 0, last = 0; first < uses.size(); first = last) {
    size_t ends = 0;
    for (; last < uses.size() && uses[last].place == uses[first].place; ++last) {
      check_interrupts_at(last);
      if (lines.is_end(uses[last].point)) ++ends;
    }
    if (ends > 0 || last - first > 1) visit(std::span(uses).subspan(first, last - first), ends);
  }
}

}  // namespace

void find_junctions(LineSet& lines, bool at_shared_points) {
  Junction next = 0;
  for_each_place(lines, at_shared_points,
                 [&](std::span<const Use> uses, size_t) { join_at_place(lines, uses, next); });
}

EndCounts count_ends(const LineSet& lines) {
  EndCounts counts;
  std::vector<Junction> met;
  for_each_place(lines, true, [&](std::span<const Use> uses, size_t ends) {
    if (ends < uses.size()) counts.on_lines += ends;
    if (ends < uses.size() || ends == 1) return;
    met.clear();
    for (const Use& use : uses) met.push_back(lines.points[use.point].junction);
    interruptible_sort(met);
    for (const Junction junction : met)
      ++(std::ranges::equal_range(met, junction).size() > 1 ? counts.joined : counts.parted);
  });
  return counts;
}

}  // namespace roadnet
