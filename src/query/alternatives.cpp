// An alternative is the shortest route by way of a waypoint. Finding waypoints is guesswork, but each route
// is then checked exactly: its cost, its overlap, and that every quarter of it is a shortest path.
//
// Every route crosses the hierarchy's separators between its ends, so their vertices are tried first. Those
// between the ends of parts of the best route give the alternatives that share a bridge with it. Plateaus
// serve where there are no separators, and for short routes, which cross too few.
#include "query/alternatives.h"

#include "graph/id_map.h"
#include "graph/separator_search.h"
#include "query/plateaus.h"

namespace roadnet {
namespace {

constexpr double kShortestShare = 0.25;
constexpr double kRounding = 1e-12;
constexpr size_t kSeparatorTries = 12;  // for each alternative that is missing, in each part
constexpr size_t kPlateauTries = 8;     // for each alternative that is wanted
constexpr size_t kShortRouteEdges = 60;
constexpr size_t kShortSearchVertices = 4000;

Cost cost_of(const Leg& leg) {
  Cost cost = leg.first ? leg.first->cost : 0;
  for (const PathStep& step : leg.path) cost += step.cost;
  return cost + (leg.last ? leg.last->cost : 0);
}

// The junctions that a leg comes to more than once, sorted. Passing the one behind its start or beyond its
// end counts too, as it could have taken that edge from there.
std::vector<VertexId> repeated_junctions(const StoredGraph& roads, const Leg& leg, const Stop& to) {
  GraphCursor cursor(roads);
  const auto tail_of = [&](const Stretch& part) {
    return cursor.id(part.from < part.to ? part.edge.source : part.edge.target);
  };
  const auto head_of = [&](const Stretch& part) {
    return cursor.id(part.from < part.to ? part.edge.target : part.edge.source);
  };
  IdMap passed(leg.path.size() + 1);
  std::vector<VertexId> repeated;
  const auto pass = [&](VertexId junction) {
    if (std::exchange(passed[junction], 0) == 0) repeated.push_back(junction);
  };
  for (const PathStep& step : leg.path) pass(step.from);
  if (leg.last) {
    pass(tail_of(*leg.last));
    if (passed.find(head_of(*leg.last)) != kNoVertex) repeated.push_back(head_of(*leg.last));
  } else if (const Vertex end = Passages::vertex_of(to); end != kNoVertex) {
    pass(cursor.id(end));
  }
  if (leg.first && passed.find(tail_of(*leg.first)) != kNoVertex) repeated.push_back(tail_of(*leg.first));
  sort_without_repeats(repeated);
  return repeated;
}

// The edges, and parts of edges, that routes have used in either direction.
class UsedRoads {
 public:
  explicit UsedRoads(size_t expected) : whole_(expected) {}

  // Returns the share of its cost that was on used roads before.
  double add(const Leg& leg) {
    Cost shared = leg.first ? leg.first->cost * used_share(part_of(*leg.first)) : 0;
    for (const PathStep& step : leg.path) shared += step.cost * used_share({step.edge, 0, 1});
    if (leg.last) shared += leg.last->cost * used_share(part_of(*leg.last));
    for (const PathStep& step : leg.path) whole_[step.edge] = 0;
    if (leg.first) parts_.push_back(part_of(*leg.first));
    if (leg.last) parts_.push_back(part_of(*leg.last));
    return shared / cost_of(leg);
  }

 private:
  struct Part {
    EdgeId edge;
    double low;  // from the end with the lower number
    double high;
  };

  static Part part_of(const Stretch& stretch) {
    const auto [low, high] = std::minmax(stretch.from, stretch.to);
    return stretch.edge.source <= stretch.edge.target ? Part{stretch.edge.id, low, high}
                                                      : Part{stretch.edge.id, 1 - high, 1 - low};
  }

  double used_share(const Part& part) {
    if (whole_.find(part.edge) != kNoVertex || part.low == part.high) return 1;
    double used = 0;
    for (const Part& other : parts_) {
      if (other.edge == part.edge)
        used += std::max(0.0, std::min(part.high, other.high) - std::max(part.low, other.low));
    }
    return std::min(1.0, used / (part.high - part.low));
  }

  IdMap whole_;
  std::vector<Part> parts_;
};

// A route in the graph that is searched, by weights. Its marks are the starts, then each vertex, then the
// ends.
struct Course {
  Path path;
  VertexPair joined{};
  std::vector<Cost> cost_at;  // each mark
  size_t tail_mark = 0;       // it is a shortest path up to here
  size_t head_mark = 0;       // and from here on

  size_t last_mark() const { return cost_at.size() - 1; }
  Cost cost() const { return cost_at.back(); }
};

class Finder {
 public:
  Finder(Network& network, Router& router, const Stop& from, const Stop& to, AlternativeLimits limits)
      : graph_(network.graph()),
        roads_(network.roads()),
        to_(to),
        router_(router),
        search_(router.search()),
        limits_(limits) {
    const Passages passages(router.states(), router.avoided());
    exits_ = passages.of(from, Direction::kForward);
    entries_ = passages.of(to, Direction::kBackward);
    for (const Passage& exit : exits_) starts_.push_back(exit.endpoint);
    for (const Passage& entry : entries_) ends_.push_back(entry.endpoint);
  }

  std::vector<Alternative> run(Leg best) {
    const Cost cost = cost_of(best);
    max_cost_ = cost * limits_.max_stretch;
    max_weight_ = best.weight * limits_.max_stretch;
    const bool is_short = best.path.size() <= kShortRouteEdges;
    keep({std::move(best), cost, 0});
    if (missing() == 0 || cost == 0 || starts_.empty() || ends_.empty()) return std::move(found_);
    if (separators_ != nullptr) try_separators();
    if (missing() > 0 && (is_short || separators_ == nullptr)) {
      for (const Waypoint& waypoint : plateau_waypoints(
               graph_, starts_, ends_, max_weight_, separators_ != nullptr ? kShortSearchVertices : SIZE_MAX,
               kPlateauTries * limits_.count + starts_.size() + ends_.size())) {
        if (missing() > 0) consider(waypoint);
      }
    }
    return std::move(found_);
  }

 private:
  size_t missing() const { return limits_.count - found_.size(); }

  void measure(Course& course) const {
    course.cost_at.reserve(course.path.size() + 3);
    course.cost_at = {0, starts_[cheapest_at(starts_, course.joined.source)].cost};
    for (const PathStep& step : course.path) course.cost_at.push_back(course.cost() + step.cost);
    course.cost_at.push_back(course.cost() + ends_[cheapest_at(ends_, course.joined.target)].cost);
  }

  std::vector<Endpoint> endpoints_at(const Course& course, size_t mark) const {
    if (mark == 0 || mark == course.last_mark()) return mark == 0 ? starts_ : ends_;
    const Vertex vertex =
        mark > course.path.size() ? course.joined.target : graph_.find(course.path[mark - 1].from);
    graph_.store->require(vertex != kNoVertex, "A vertex of a path is not in the dictionary.");
    return {{vertex}};
  }

  void try_separators() {
    Course best;
    if (search_.distance(starts_, ends_) == kInfinity) return;
    best.joined = search_.last_path(best.path);
    measure(best);
    for (const PathStep& step : best.path) passed_[step.from] = 0;
    const auto mark_at = [&](double share) -> size_t {
      return share == 1 ? best.last_mark()
                        : std::ranges::lower_bound(best.cost_at, share * best.cost()) - best.cost_at.begin();
    };
    GraphCursor cursor(graph_);
    for (const auto& [from, to] : {std::pair(0.0, 1.0), {0, 0.5}, {0.5, 1}, {0.25, 0.75}}) {
      const size_t first = mark_at(from);
      const size_t last = mark_at(to);
      if (first >= last || missing() == 0) continue;
      std::vector<Endpoint> vertices = separators_->separator_vertices(
          endpoints_at(best, first), endpoints_at(best, last),
          max_weight_ - best.cost() + best.cost_at[last] - best.cost_at[first]);
      std::ranges::stable_sort(vertices, {}, &Endpoint::cost);
      size_t tries = 0;
      for (const Endpoint via : vertices) {
        if (tries >= kSeparatorTries * missing()) break;
        if (passed_.find(cursor.id(via.vertex)) != kNoVertex) continue;
        ++tries;
        consider({via.vertex, via.vertex});
      }
    }
  }

  std::optional<Course> course_by(const Waypoint& waypoint) {
    Course course;
    const Cost there = search_.distance(starts_, std::array{Endpoint{waypoint.tail}});
    if (there == kInfinity) return std::nullopt;
    course.joined.source = search_.last_path(course.path).source;
    course.tail_mark = course.path.size() + 1;
    if (waypoint.edge) course.path.push_back(*waypoint.edge);
    course.head_mark = course.path.size() + 1;
    if (search_.distance(std::array{Endpoint{waypoint.head}}, ends_) == kInfinity) return std::nullopt;
    Path rest;
    course.joined.target = search_.last_path(rest).target;
    course.path.insert(course.path.end(), rest.begin(), rest.end());
    measure(course);
    return course;
  }

  bool is_shortest(const Course& course, size_t first, size_t last) {
    check_interrupts();
    return course.cost_at[last] - course.cost_at[first] <=
           search_.distance(endpoints_at(course, first), endpoints_at(course, last)) +
               kRounding * course.cost();
  }

  // A state lies at the end of its edge, so with turns a quarter takes in the edge that it leads into.
  size_t end_of_quarter(const Course& course, size_t first) const {
    const size_t beyond =
        std::ranges::upper_bound(course.cost_at, course.cost_at[first] + kShortestShare * course.cost()) -
        course.cost_at.begin();
    return std::min(router_.states() != nullptr ? beyond : beyond - 1, course.last_mark());
  }

  // Only quarters that span the waypoint can fail. One search vouches for all that lie within its two ends.
  bool has_shortest_quarters(const Course& course) {
    size_t first = course.head_mark;
    while (first > 0 && end_of_quarter(course, first - 1) > course.tail_mark) --first;
    for (std::vector<std::pair<size_t, size_t>> ranges{{first, course.head_mark}}; !ranges.empty();) {
      const auto [low, end] = ranges.back();
      ranges.pop_back();
      if (low == end || is_shortest(course, low, end_of_quarter(course, end - 1))) continue;
      const size_t middle = (low + end) / 2;
      if (end - low == 1 || !is_shortest(course, middle, end_of_quarter(course, middle))) return false;
      ranges.emplace_back(low, middle);
      ranges.emplace_back(middle + 1, end);
    }
    return true;
  }

  static bool has_loop(const Course& course, VertexId end) {
    IdMap seen(course.path.size());
    seen[end] = 0;
    return std::ranges::any_of(course.path,
                               [&](const PathStep& step) { return std::exchange(seen[step.from], 0) == 0; });
  }

  // A route can go past its end and back, or with turns up a dead end and back, and repeat no vertex of the
  // graph that is searched. The rules may call for that where the best route does it too.
  bool has_loop_of_its_own(const Leg& leg) const {
    return !std::ranges::includes(repeated_junctions(roads_, found_[0].leg, to_),
                                  repeated_junctions(roads_, leg, to_));
  }

  void consider(const Waypoint& waypoint) {
    check_interrupts();
    std::optional<Course> course = course_by(waypoint);
    if (!course) return;
    if (course->cost() > max_weight_ || !has_shortest_quarters(*course)) return;
    for (const PathStep& step : course->path) passed_[step.from] = 0;
    if (has_loop(*course, GraphCursor(graph_).id(course->joined.target))) return;
    Leg leg = leg_along(router_, exits_[cheapest_at(starts_, course->joined.source)], std::move(course->path),
                        course->joined.target, entries_[cheapest_at(ends_, course->joined.target)]);
    const Cost cost = router_.weighing().cost_of(course->cost());
    if (cost <= max_cost_ && !has_loop_of_its_own(leg)) keep({std::move(leg), cost, 0});
  }

  // Puts it in its place by cost, unless it or one after it would then overlap too much.
  void keep(Alternative alternative) {
    const auto place =
        found_.insert(std::ranges::upper_bound(found_.begin() + (found_.empty() ? 0 : 1), found_.end(),
                                               alternative.cost, {}, &Alternative::cost),
                      std::move(alternative));
    if (found_.size() == 1) return;
    UsedRoads used(found_.size() * found_[0].leg.path.size());
    std::vector<double> overlaps;
    overlaps.reserve(found_.size());
    for (const Alternative& route : found_) overlaps.push_back(used.add(route.leg));
    if (std::ranges::max(overlaps) > std::min(limits_.max_overlap, 1 - kRounding)) {
      found_.erase(place);
      return;
    }
    for (size_t i = 0; i < found_.size(); ++i) found_[i].overlap = overlaps[i];
  }

  const StoredGraph& graph_;
  const StoredGraph& roads_;
  const Stop& to_;
  Router& router_;
  Search& search_;
  SeparatorSearch* separators_ = dynamic_cast<SeparatorSearch*>(&search_);
  AlternativeLimits limits_;
  std::vector<Passage> exits_;
  std::vector<Passage> entries_;
  std::vector<Endpoint> starts_;
  std::vector<Endpoint> ends_;
  Cost max_cost_ = 0;  // max_stretch holds for both
  Cost max_weight_ = 0;
  IdMap passed_{1024};  // vertices of routes without detours, by way of which little new would be found
  std::vector<Alternative> found_;
};

}  // namespace

std::vector<Alternative> find_alternatives(Network& network, Router& router, const Stop& from, const Stop& to,
                                           Leg best, AlternativeLimits limits) {
  assert(router.avoided().empty() && limits.count > 0);
  return Finder(network, router, from, to, limits).run(std::move(best));
}

}  // namespace roadnet
