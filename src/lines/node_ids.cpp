#include "lines/node_ids.h"

#include <charconv>

#include "base/monitor.h"
#include "lines/noding.h"

namespace roadnet {

Junction NodeIds::junction(std::string_view id) {
  const auto next = static_cast<Junction>(numbers_.size());
  if (id.empty()) {
    ++missing_;
  } else if (const auto [found, is_new] = junctions_.try_emplace(std::string(id), next); !is_new) {
    return found->second;
  }
  VertexId number = 0;
  std::from_chars(id.data(), id.data() + id.size(), number);
  are_numbers_ = are_numbers_ && std::to_string(number) == id;
  numbers_.push_back(number);
  return next;
}

bool junctions_fit_geometry(const LineSet& lines, size_t junctions) {
  constexpr double kOnePlace = 20;  // metres
  std::vector<const LinePoint*> first_seen(junctions);
  size_t faults = 0;
  for (size_t i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    const LinePoint& point = lines.points[i];
    if (point.junction == kNoJunction) continue;
    const LinePoint*& first = first_seen[point.junction];
    if (first == nullptr) first = &point;
    if (lines.ruler.distance(first->measured, point.measured) > kOnePlace) ++faults;
  }
  const EndCounts ends = count_ends(lines);
  // Ends that meet under different ids can be a bridge's, but not at most places.
  return faults + ends.on_lines <= lines.levels.size() / 100 && ends.parted <= ends.joined;
}

}  // namespace roadnet
