// Iterated local search. A descent makes these moves for as long as one saves anything:
//
//     exchange   a [b..c] [d..e] f  becomes  a [d..e] [b..c] f, so that no leg changes its direction
//     reversal   a [b..c] d         becomes  a [c..b] d
//     move       one stop goes elsewhere, or stays, and is passed in another of its ways
//
// It tries only legs to a stop's nearest few, and looks only at stops whose legs have changed. Then a kick
// shuffles three short runs, and the next descent starts. The number of kicks goes by the number of stops and
// their choice by a counter, so neither the clock nor chance decides the result.
#include "query/tour_search.h"

#include <cmath>
#include <numeric>

#include "base/monitor.h"

namespace roadnet {
namespace {

constexpr uint32_t kNeighbours = 8;
constexpr uint32_t kLongestKickedRun = 30;
constexpr uint64_t kMostKicks = 40'000;
// How much dearer than the best a cycle may be and still be built on, in mean legs.
constexpr double kTolerance = 1;

struct Cycle {
  std::vector<uint32_t> order;
  std::vector<uint32_t> place;  // of each stop in the order
  std::vector<uint32_t> way;    // of each stop
  Cost cost = 0;
};

class CycleSearch {
 public:
  explicit CycleSearch(TourCosts costs)
      : costs_(std::move(costs)), stops_(costs_.stops()), is_waiting_(stops_) {
    std::vector<uint32_t> reach = count_reach();
    make_finite();
    find_neighbours();
    start_greedily(reach);
  }

  Tour run() {
    descend();
    Cycle best = now_;
    Cycle kept = now_;
    const uint64_t kicks = stops_ < 4 ? 0 : std::min(kMostKicks, uint64_t{3} * stops_ * stops_);
    for (uint64_t round = 0; round < kicks; ++round) {
      kick();
      descend();
      if (now_.cost < best.cost * (1 + 1e-9)) now_.cost = total();  // rounding must not build up
      if (now_.cost < best.cost) best = now_;
      const double cooling = 1 - static_cast<double>(round) / static_cast<double>(kicks);
      if (now_.cost <= std::max(kept.cost, best.cost * (1 + cooling * kTolerance / stops_))) {
        kept = now_;
      } else {
        now_ = kept;
      }
    }
    now_ = best;
    Tour tour{best.order, total() < missing_ ? std::ldexp(total(), exponent_) : kInfinity};
    std::ranges::rotate(tour.order, tour.order.begin() + best.place[0]);
    return tour;
  }

 private:
  uint32_t wrap(uint32_t place) const { return place < stops_ ? place : place - stops_; }
  uint32_t next(uint32_t stop) const { return now_.order[wrap(now_.place[stop] + 1)]; }
  uint32_t previous(uint32_t stop) const { return now_.order[wrap(now_.place[stop] + stops_ - 1)]; }
  uint32_t steps(uint32_t from, uint32_t to) const {
    return wrap(now_.place[to] + stops_ - now_.place[from]);
  }
  Cost leg(uint32_t from, uint32_t to) const { return costs_.at(now_.way[from], now_.way[to]); }
  bool has_choice(uint32_t stop) const { return costs_.first_way[stop + 1] - costs_.first_way[stop] > 1; }
  // Of a street's two directions, the one that is not in use.
  uint32_t other_way(uint32_t stop) const {
    return now_.way[stop] + 1 < costs_.first_way[stop + 1] ? now_.way[stop] + 1 : costs_.first_way[stop];
  }
  std::span<const uint32_t> nearest(uint32_t stop) const {
    return std::span(neighbours_).subspan(size_t{stop} * width_, width_);
  }
  uint32_t random_below(uint32_t bound) {
    return scale_down(static_cast<uint32_t>(scramble(++draws_)), bound);
  }
  // Moves whose gain is only rounding could follow each other for ever.
  static bool saves(Cost removed, Cost added) { return added < removed * (1 - 1e-12); }

  Cost total() const {
    Cost sum = 0;
    for (const uint32_t stop : now_.order) sum += leg(stop, next(stop));
    return sum;
  }

  std::vector<uint32_t> count_reach() const {
    std::vector<uint32_t> reach(stops_);
    for (uint32_t from = 0; from < stops_; ++from) {
      check_interrupts();
      for (uint32_t to = 1; to < stops_; ++to)
        reach[from] += from == to || costs_.between(from, to) < kInfinity ? 1 : 0;
    }
    return reach;
  }

  // Scales the costs to below 1, which loses no digit, and makes a missing leg dearer than any cycle.
  void make_finite() {
    Cost largest = 0;
    for (const Cost cost : costs_.cells) largest = cost < kInfinity ? std::max(largest, cost) : largest;
    std::frexp(std::max(largest, 1e-300), &exponent_);
    const double scale = std::ldexp(1, -exponent_);
    for (Cost& cost : costs_.cells) cost = cost < kInfinity ? cost * scale : missing_;
  }

  void find_neighbours() {
    std::vector<std::pair<Cost, uint32_t>> others;
    for (uint32_t from = 0; from < stops_; ++from) {
      check_interrupts();
      others.clear();
      // Among ties each stop prefers those that follow it, so that they do not all choose the same.
      for (uint32_t ahead = 1; ahead < stops_; ++ahead)
        others.emplace_back(costs_.between(from, wrap(from + ahead)), ahead);
      std::ranges::partial_sort(others, others.begin() + width_);
      for (uint32_t i = 0; i < width_; ++i) neighbours_.push_back(wrap(from + others[i].second));
    }
  }

  // Always on to the nearest, but not past a point of no return while stops are left before it.
  void start_greedily(std::span<const uint32_t> reach) {
    now_.order.resize(stops_);
    std::iota(now_.order.begin(), now_.order.end(), 0);
    now_.place = now_.order;
    now_.way.assign(costs_.first_way.begin(), costs_.first_way.end() - 1);
    for (uint32_t place = 1; place < stops_; ++place) {
      check_interrupts();
      const auto rest = std::span(now_.order).subspan(place);
      std::swap(rest[0], *std::ranges::min_element(rest, {}, [&](uint32_t stop) {
                  const Cost cost = costs_.between(now_.order[place - 1], stop);
                  return std::tuple(cost == missing_, stops_ - reach[stop], cost);
                }));
      now_.place[rest[0]] = place;
    }
    now_.cost = total();
    for (const uint32_t stop : now_.order) wake(stop);
  }

  void wake(uint32_t stop) {
    if (!is_waiting_[stop]) waiting_.push_back(stop);
    is_waiting_[stop] = true;
  }
  void wake_leg(uint32_t from) {
    wake(from);
    wake(next(from));
  }

  // Cuts the legs that leave three stops, and joins the runs in the one other order.
  void exchange(uint32_t a, uint32_t b, uint32_t c) {
    std::array cuts{a, b, c};
    std::ranges::sort(cuts, {}, [&](uint32_t stop) { return now_.place[stop]; });
    for (size_t i = 0; i < cuts.size(); ++i) {
      now_.cost += leg(cuts.at(i), next(cuts.at((i + 1) % 3))) - leg(cuts.at(i), next(cuts.at(i)));
      wake_leg(cuts.at(i));
    }
    const uint32_t first = now_.place[cuts[0]] + 1;
    const uint32_t end = now_.place[cuts[2]] + 1;
    const auto order = now_.order.begin();
    std::rotate(order + first, order + now_.place[cuts[1]] + 1, order + end);
    for (uint32_t place = first; place < end; ++place) now_.place[now_.order[place]] = place;
  }

  void set_way(uint32_t stop, uint32_t way) {
    now_.cost -= leg(previous(stop), stop) + leg(stop, next(stop));
    now_.way[stop] = way;
    now_.cost += leg(previous(stop), stop) + leg(stop, next(stop));
    wake_leg(previous(stop));
    wake_leg(stop);
  }

  bool try_exchange(uint32_t a) {
    const uint32_t b = next(a);
    for (const uint32_t d : nearest(a)) {
      if (!(leg(a, d) < leg(a, b))) continue;
      const uint32_t c = previous(d);
      const Cost removed = leg(a, b) + leg(c, d);
      for (const uint32_t f : nearest(c)) {
        const Cost added = leg(a, d) + leg(c, f);
        if (!(added < removed) || (f != a && steps(a, f) <= steps(a, d))) continue;
        const uint32_t e = previous(f);
        if (!saves(removed + leg(e, f), added + leg(e, b))) continue;
        exchange(a, c, e);
        return true;
      }
    }
    return false;
  }

  bool try_reversal(uint32_t a) {
    const uint32_t b = next(a);
    for (const uint32_t c : nearest(a)) {
      if (c == b || !(costs_.at(now_.way[a], other_way(c)) < leg(a, b))) continue;
      const uint32_t d = next(c);
      Cost removed = leg(a, b) + leg(c, d);
      Cost added = costs_.at(now_.way[a], other_way(c)) + costs_.at(other_way(b), now_.way[d]);
      for (uint32_t at = b; at != c && added < removed; at = next(at)) {
        removed += leg(at, next(at));
        added += costs_.at(other_way(next(at)), other_way(at));
      }
      if (!saves(removed, added)) continue;
      const uint32_t first = now_.place[b];
      const uint32_t count = steps(b, c) + 1;
      for (uint32_t i = 0; i < count / 2; ++i)
        std::swap(now_.order[wrap(first + i)], now_.order[wrap(first + count - 1 - i)]);
      for (uint32_t i = 0; i < count; ++i) {
        const uint32_t stop = now_.order[wrap(first + i)];
        now_.place[stop] = wrap(first + i);
        now_.way[stop] = other_way(stop);
      }
      now_.cost += added - removed;
      wake_leg(a);
      wake_leg(b);
      return true;
    }
    return false;
  }

  bool try_move(uint32_t stop) {
    if (!has_choice(stop)) return false;
    const uint32_t before = previous(stop);
    const Cost around = leg(before, stop) + leg(stop, next(stop));
    for (uint32_t way = costs_.first_way[stop]; way < costs_.first_way[stop + 1]; ++way) {
      const auto by_way = [&](uint32_t from, uint32_t to) {
        return costs_.at(now_.way[from], way) + costs_.at(way, now_.way[to]);
      };
      if (saves(around, by_way(before, next(stop)))) {
        set_way(stop, way);
        return true;
      }
      for (const uint32_t to : nearest(stop)) {
        const uint32_t from = previous(to);
        if (from == stop || !saves(around + leg(from, to), by_way(from, to) + leg(before, next(stop))))
          continue;
        exchange(before, stop, from);
        set_way(stop, way);
        return true;
      }
    }
    return false;
  }

  void descend() {
    while (!waiting_.empty()) {
      check_interrupts_at(++looks_);
      const uint32_t stop = waiting_.back();
      waiting_.pop_back();
      is_waiting_[stop] = false;
      if (try_exchange(stop) || try_reversal(stop) || try_move(stop)) wake(stop);
    }
  }

  // Runs B C D become D C B, which no single exchange undoes.
  void kick() {
    const uint32_t longest = std::min(kLongestKickedRun, (stops_ - 1) / 3);
    std::array<uint32_t, 4> ends{};
    uint32_t place = random_below(stops_);
    for (uint32_t& end : ends) {
      end = now_.order[place];
      place = wrap(place + 1 + random_below(longest));
    }
    exchange(ends[0], ends[1], ends[3]);
    exchange(ends[0], ends[2], ends[3]);
    for (const uint32_t end : ends) {
      if (has_choice(end) && random_below(2) == 0) set_way(end, other_way(end));
    }
  }

  TourCosts costs_;
  uint32_t stops_;
  uint32_t width_ = std::min(kNeighbours, stops_ - 1);
  Cost missing_ = 2.0 * stops_;
  int exponent_ = 0;
  std::vector<uint32_t> neighbours_;
  Cycle now_;
  std::vector<uint32_t> waiting_;
  std::vector<bool> is_waiting_;
  uint64_t draws_ = 0;
  uint64_t looks_ = 0;
};

}  // namespace

Tour search_cycle(TourCosts costs) { return CycleSearch(std::move(costs)).run(); }

}  // namespace roadnet
