#include "lines/speed_units.h"

#include <cmath>

#include "profile/values.h"

namespace roadnet {

std::string with_unit(std::string_view speeds, SpeedUnit unit) {
  std::string result;
  for (const std::string_view item : list_items(speeds, ";|")) {
    const std::optional<Quantity> speed = parse_quantity(item);
    result.append(result.empty() ? "" : ";").append(item);
    if (speed && speed->unit.empty()) result.append(" ").append(word_for(unit));
  }
  return result;
}

std::optional<SpeedUnit> likely_unit(std::string_view speed, std::string_view column) {
  const std::optional<Quantity> given = parse_quantity(speed);
  if (!given || !given->unit.empty()) return std::nullopt;
  if (lower_case(column).find("mph") != std::string::npos) return SpeedUnit::kMilesPerHour;
  const double kmh = given->number * 3.6;
  const bool is_whole = given->number == std::round(given->number);
  if (!is_whole && kmh < 141 && std::abs(std::remainder(kmh, 5)) < 0.2) return SpeedUnit::kMetresPerSecond;
  return std::nullopt;
}

}  // namespace roadnet
