#include "geo/line_parts.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include "base/monitor.h"
#include "base/types.h"

namespace roadnet {

// Grows the line at whichever end is nearest to another part. Among equals the stored order wins, so a line
// that is in order stays as it is, even if it touches itself.
Shape join_parts(std::vector<Shape> parts) {
  if (parts.size() <= 1) return parts.empty() ? Shape{} : std::move(parts[0]);
  std::deque<Location> line;
  const auto attach = [&](const Shape& part, bool at_back, bool by_first) {
    for (size_t i = 0; i < part.size(); ++i) {
      const Location next = part[by_first ? i : part.size() - 1 - i];
      if (!line.empty() && next.drawn == (at_back ? line.back() : line.front()).drawn) continue;
      line.insert(at_back ? line.end() : line.begin(), next);
    }
  };
  std::deque<Shape> rest(std::make_move_iterator(parts.begin() + 1), std::make_move_iterator(parts.end()));
  attach(parts[0], true, true);
  while (!rest.empty()) {
    check_interrupts();
    struct {
      double gap = kInfinity;
      size_t part = 0;
      bool at_back = true;
      bool by_first = true;
    } best;
    for (const auto& [at_back, by_first] :
         {std::pair(true, true), {false, false}, {true, false}, {false, true}}) {
      const Point end = (at_back ? line.back() : line.front()).drawn;
      for (size_t i = 0; i < rest.size() && best.gap > 0; ++i) {
        const Point other = by_first ? rest[i].drawn.front() : rest[i].drawn.back();
        if (const double gap = std::hypot(other.x - end.x, other.y - end.y); gap < best.gap)
          best = {gap, i, at_back, by_first};
      }
    }
    attach(rest[best.part], best.at_back, best.by_first);
    rest.erase(rest.begin() + static_cast<ptrdiff_t>(best.part));
  }
  Shape whole;
  for (const Location& location : line) whole.push_back(location);
  return whole;
}

}  // namespace roadnet
