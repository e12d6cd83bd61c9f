#include "profile/profile.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>

#include "base/error.h"
#include "profile/oneway.h"
#include "profile/speed.h"
#include "profile/values.h"

namespace roadnet {
namespace {

bool is_in_use(const Tags& way) {
  // The outline of a square is no road, and a minor `construction` leaves a road open.
  return way.get("area") != "yes" && way.get("impassable") != "yes" && way.get("disused") != "yes" &&
         way.get("abandoned") != "yes" && way.get("construction") != "yes" && way.get("proposed") != "yes";
}

std::optional<double> speed_limit(const Tags& way, Heading heading) {
  for (const std::string_view key :
       {heading == Heading::kForward ? "maxspeed:forward" : "maxspeed:backward", "maxspeed"}) {
    if (const auto limit = parse_speed(way.get(key))) return limit;
  }
  return std::nullopt;
}

std::optional<double> timetable_speed(const Tags& way, double way_length_m) {
  const auto seconds = parse_seconds(way.get("duration"));
  const double metres =
      way.has(kWayLengthTag) ? parse_metres(way.get(kWayLengthTag)).value_or(0) : way_length_m;
  return seconds && metres > 0 ? std::optional(metres * 3.6 / *seconds) : std::nullopt;
}

}  // namespace

void Profile::set_speed(std::string_view tag, double kmh) {
  const size_t sign = tag.find('=');
  if (sign == std::string_view::npos || sign == 0 || sign + 1 == tag.size()) {
    throw Error(sqlstate::kInvalidParameter, concat("\"", tag, "\" is not a tag"),
                "Write a key and its value, such as highway=residential.");
  }
  if (!std::isfinite(kmh) || kmh < 0) {
    throw Error(sqlstate::kInvalidParameter,
                concat("the speed of \"", tag, "\" is not a number of 0 or more"),
                "Give kilometres an hour, or 0 to close such ways.");
  }
  table_[std::string(tag)] = kmh;
}

Speeds Profile::speeds(const Tags& way, double way_length_m) const {
  const bool is_local = list_has(way.get(kLocalAccessTag), name_of(mode_));
  return speeds_with(way, way_length_m, is_local ? Access::kLocal : Access::kDismount);
}

Speeds Profile::local_speeds(const Tags& way, double way_length_m) const {
  return speeds_with(way, way_length_m, Access::kLocal);
}

Speeds Profile::speeds_with(const Tags& way, double way_length_m, Access least) const {
  const double* carrier_kmh = entry("route", way.get("route"));
  const double* class_kmh = carrier_kmh != nullptr ? carrier_kmh : entry("highway", way.get("highway"));
  if (class_kmh == nullptr || *class_kmh == 0 || !is_in_use(way)) return {};
  const OpenWays ways = tagged_ways(way, mode_);
  const bool by_default = is_meant_for_mode(way, carrier_kmh != nullptr);
  const double cap = speed_cap(way);

  const auto speed = [&](Heading heading) {
    if (!is_open(ways, heading)) return 0.0;
    const Access access = tagged_access(way, mode_, heading, by_default);
    if (access < least) return 0.0;
    if (carrier_kmh != nullptr)
      return cap == 0 ? 0 : timetable_speed(way, way_length_m).value_or(*carrier_kmh);
    const double kmh = std::min(road_speed(way, *class_kmh, heading), cap);
    return access == Access::kDismount ? std::min(kmh, table_.at("bicycle=dismount")) : kmh;
  };
  return {speed(Heading::kForward), speed(Heading::kBackward)};
}

const double* Profile::entry(std::string_view key, std::string_view value) const {
  if (value.empty()) return nullptr;
  const auto found = table_.find(std::string(key).append("=").append(value));
  return found == table_.end() ? nullptr : &found->second;
}

bool Profile::is_meant_for_mode(const Tags& way, bool is_carried) const {
  // Most boats take no cars, and a shuttle train takes little else.
  if (is_carried) {
    if (way.get("route") == "shuttle_train") return mode_ == Mode::kCar;
    return mode_ != Mode::kCar || is_one_of(way.get("vehicle"), {"yes", "designated"}) ||
           (way.has("ferry") && is_meant_for(way.get("ferry"), mode_));
  }
  if (mode_ != Mode::kCar && way.get("motorroad") == "yes") return false;
  if (mode_ == Mode::kCar && way.get("service") == "emergency_access") return false;
  return is_meant_for(way.get("highway"), mode_);
}

double Profile::road_speed(const Tags& way, double class_kmh, Heading heading) const {
  if (mode_ == Mode::kFoot) return class_kmh;
  const auto limit = speed_limit(way, heading);
  if (!limit) return class_kmh;
  return mode_ == Mode::kCar ? *limit : std::min(class_kmh, *limit);
}

double Profile::speed_cap(const Tags& way) const {
  double cap = std::numeric_limits<double>::infinity();
  for (const auto& [key, value] : way) {
    if (key == "highway" || key == "route") continue;
    if (const double* kmh = entry(key, value)) cap = std::min(cap, *kmh);
  }
  return cap;
}

}  // namespace roadnet
