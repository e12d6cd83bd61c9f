#include "profile/speed.h"

#include <algorithm>
#include <array>
#include <string>

#include "base/options.h"
#include "profile/tags.h"
#include "profile/values.h"

namespace roadnet {
namespace {

constexpr double kMile = 1.609344;
constexpr double kNauticalMile = 1.852;
constexpr double kWalkingPace = 6;
constexpr double kWithoutLimit = 130;

struct ZoneLimit {
  std::string_view countries;  // Empty for all the others
  std::string_view zone;
  double kmh;
};

constexpr auto kZoneLimits = std::to_array<ZoneLimit>({
    {"gb uk", "urban", 30 * kMile},
    {"by ru", "urban", 60},
    {"", "urban", 50},
    {"at de", "rural", 100},
    {"ch dk fi fr li nl no", "rural", 80},
    {"be se", "rural", 70},
    {"gb uk", "rural", 60 * kMile},
    {"", "rural", 90},
    {"cz fr it", "trunk", 110},
    {"", "trunk", 100},
    {"", "motorroad", 100},
    {"", "expressway", 100},
    {"gb uk", "motorway", 70 * kMile},
    {"by no ru se", "motorway", 110},
    {"be ch es fi ie pt tr", "motorway", 120},
    {"bg pl", "motorway", 140},
    {"", "motorway", 130},
    {"", "nsl_restricted", 30 * kMile},
    {"", "nsl_single", 60 * kMile},
    {"", "nsl_dual", 70 * kMile},
    {"at de", "living_street", kWalkingPace},
    {"", "living_street", 20},
    {"", "bicycle_road", 30},
    {"", "cyclestreet", 30},
});

// "pt:urban", "be-vlg:rural", "de:zone30", "de:zone:30" or "de:30".
std::optional<double> zone_speed(std::string_view country, std::string_view zone) {
  if (zone.starts_with("zone")) zone.remove_prefix(zone.starts_with("zone:") ? 5 : 4);
  if (const auto limit = parse_quantity(zone); limit && limit->unit.empty()) {
    return limit->number * (is_one_of(country, {"gb", "uk", "us"}) ? kMile : 1);
  }
  for (const ZoneLimit& limit : kZoneLimits) {
    if (limit.zone == zone &&
        (limit.countries.empty() || limit.countries.find(country) != std::string_view::npos)) {
      return limit.kmh;
    }
  }
  return std::nullopt;
}

std::optional<double> single_speed(std::string_view text) {
  if (const auto speed = parse_quantity(text)) {
    if (is_one_of(speed->unit, {"", "km/h", "kmh", "kph", "kmph", "km/hr"})) return speed->number;
    if (is_one_of(speed->unit, {"mph", "mi/h"})) return speed->number * kMile;
    if (speed->unit == "m/s") return speed->number * 3.6;
    if (is_one_of(speed->unit, {"knots", "knot", "kn"})) return speed->number * kNauticalMile;
    return std::nullopt;
  }
  if (text == "walk") return kWalkingPace;
  if (text == "none") return kWithoutLimit;
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos || colon < 2) return std::nullopt;
  return text.substr(colon + 1) == "walk" ? kWalkingPace
                                          : zone_speed(text.substr(0, 2), text.substr(colon + 1));
}

}  // namespace

std::optional<double> parse_speed(std::string_view text) {
  const std::string lower = lower_case(text);
  std::optional<double> lowest;
  for (const std::string_view item : list_items(lower, ";|")) {
    const auto speed = single_speed(item);
    if (speed && *speed > 0) lowest = std::min(*speed, lowest.value_or(*speed));
  }
  return lowest;
}

}  // namespace roadnet
