// The unit of a speed column's bare numbers.
#pragma once

#include <optional>

#include "base/options.h"

namespace roadnet {

enum class SpeedUnit { kKilometresPerHour, kMetresPerSecond, kMilesPerHour };
template <>
struct Words<SpeedUnit> {
  static constexpr std::array kAll{"km/h", "m/s", "mph"};
};

// A speed or a list of them, with the unit after each number that has none.
std::string with_unit(std::string_view speeds, SpeedUnit unit);

// The unit that a speed suggests for its column, if that is not km/h: 13.89 is a round number of km/h in m/s.
std::optional<SpeedUnit> likely_unit(std::string_view speed, std::string_view column);

}  // namespace roadnet
