#include "geo/vertex_places.h"

#include <compare>

namespace roadnet {
namespace {

// Unlike <, it also orders NaN.
std::weak_ordering order_of_points(Point a, Point b) {
  const std::weak_ordering by_x = std::weak_order(a.x, b.x);
  return std::is_neq(by_x) ? by_x : std::weak_order(a.y, b.y);
}

class Election {
 public:
  Election(std::span<const LineEnds> lines, Vertex vertex_count)
      : lines_(lines), places_(vertex_count), shares_(vertex_count) {
    ends_at_ = Grouped<uint32_t>::of(vertex_count, [&](auto&& add) {
      for (uint32_t line = 0; line < lines.size(); ++line) {
        add(lines[line].vertices.source, 2 * line);
        add(lines[line].vertices.target, 2 * line + 1);
      }
    });
  }

  // The second round knows the places of all neighbours.
  std::vector<Point> run() && {
    std::vector<Vertex> tied;
    for (Vertex vertex = 0; vertex < places_.size(); ++vertex) {
      if (!elect(vertex, false)) tied.push_back(vertex);
    }
    for (const Vertex vertex : tied) elect(vertex, true);
    return std::move(places_);
  }

 private:
  struct Vote {
    Point point;
    Vertex neighbour;
    bool is_as_drawn;
  };
  struct Tally {
    int64_t lines = 0;
    int64_t least_elsewhere = 0;  // the negated number of lines that share it at a neighbour
    int64_t as_drawn = 0;

    auto operator<=>(const Tally&) const = default;
  };

  // False if two points have the most lines.
  bool elect(Vertex vertex, bool asks_neighbours) {
    check_interrupts_at(vertex);
    votes_.clear();
    for (const uint32_t end : ends_at_[vertex]) {
      const LineEnds& line = lines_[end / 2];
      const bool is_source = end % 2 == 0;
      const Vertex neighbour = is_source ? line.vertices.target : line.vertices.source;
      votes_.insert(votes_.end(), {{line.first, neighbour, is_source}, {line.last, neighbour, !is_source}});
    }
    interruptible_sort(
        votes_, [](const Vote& a, const Vote& b) { return std::is_lt(order_of_points(a.point, b.point)); });
    Tally best;
    bool is_clear = true;
    for (auto vote = votes_.begin(); vote != votes_.end();) {
      const Point point = vote->point;
      Tally tally;
      int64_t elsewhere = 0;
      for (; vote != votes_.end() && std::is_eq(order_of_points(vote->point, point)); ++vote) {
        ++tally.lines;
        tally.as_drawn += vote->is_as_drawn ? 1 : 0;
        if (asks_neighbours && places_[vote->neighbour] == point)
          elsewhere = std::max<int64_t>(elsewhere, shares_[vote->neighbour]);
      }
      tally.least_elsewhere = -std::max(elsewhere, tally.lines);
      if (tally.lines >= best.lines) is_clear = tally.lines > best.lines;
      if (tally > best) std::tie(best, places_[vertex]) = std::pair(tally, point);
    }
    shares_[vertex] = static_cast<uint32_t>(best.lines);
    return is_clear;
  }

  std::span<const LineEnds> lines_;
  Grouped<uint32_t> ends_at_;
  std::vector<Point> places_;
  std::vector<uint32_t> shares_;  // how many lines end at each place
  std::vector<Vote> votes_;
};

}  // namespace

std::vector<Point> vertex_places(std::span<const LineEnds> lines, Vertex vertex_count) {
  return Election(lines, vertex_count).run();
}

}  // namespace roadnet
