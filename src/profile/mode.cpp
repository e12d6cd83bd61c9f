#include "profile/mode.h"

#include "base/error.h"

namespace roadnet {

Mode mode_named(std::string_view name) {
  for (const Mode mode : kModes) {
    if (name == name_of(mode)) return mode;
  }
  throw Error(sqlstate::kInvalidParameter, concat("there is no profile \"", name, "\""),
              "Use car, bike or foot.");
}

std::string_view name_of(Mode mode) {
  constexpr std::array<std::string_view, kModes.size()> kNames{"car", "bike", "foot"};
  return kNames[static_cast<size_t>(mode)];
}

std::span<const std::string_view> traffic_kinds(Mode mode) {
  static constexpr std::array<std::string_view, 3> kCar{"motorcar", "motor_vehicle", "vehicle"};
  static constexpr std::array<std::string_view, 2> kBike{"bicycle", "vehicle"};
  static constexpr std::array<std::string_view, 1> kFoot{"foot"};
  if (mode == Mode::kCar) return kCar;
  if (mode == Mode::kBike) return kBike;
  return kFoot;
}

}  // namespace roadnet
