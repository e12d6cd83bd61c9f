// The order in which to visit stops, when the way there and the way back may differ in cost.
#pragma once

#include <span>
#include <vector>

#include "base/types.h"

namespace roadnet {

inline constexpr size_t kMostTourStops = 2000;
inline constexpr size_t kMostExactStops = 12;

// A tour passes each stop in one of its ways, such as either direction of its street. The first stop has one
// way, and every other at least one.
struct TourCosts {
  std::vector<uint32_t> first_way{0};  // of each stop, and then the number of ways
  std::vector<Cost> cells;             // from each way to each; infinity where there is no route

  // With one way for each stop.
  static TourCosts of_stops(size_t stops, std::vector<Cost> cells);

  uint32_t stops() const { return static_cast<uint32_t>(first_way.size() - 1); }
  uint32_t ways() const { return first_way.back(); }
  Cost& at(size_t from, size_t to) { return cells[from * ways() + to]; }
  Cost at(size_t from, size_t to) const { return cells[from * ways() + to]; }
  // The least over the ways of two stops.
  Cost between(uint32_t from, uint32_t to) const;
};

struct TourShape {
  bool round_trip;
  bool fixed_end;  // the last stop is visited last, before any return
};

struct Tour {
  std::vector<uint32_t> order;  // from stop 0, and back to it on a round trip
  Cost cost;                    // infinity if no order with a route for each leg was found
};

void require_tour_size(size_t stops);

// The cheapest for up to kMostExactStops. The same costs always give the same tour.
Tour find_tour(const TourCosts& costs, TourShape shape);

// For a tour of infinite cost: names the stop that is to blame.
[[noreturn]] void throw_no_tour(const TourCosts& costs, TourShape shape, const Tour& tour);
[[noreturn]] void throw_no_leg(uint32_t from, uint32_t to);

}  // namespace roadnet
