#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace roadnet {

enum class Mode : uint8_t { kCar, kBike, kFoot };
inline constexpr std::array kModes{Mode::kCar, Mode::kBike, Mode::kFoot};

// Along the order of a way's nodes, or against it.
enum class Heading : uint8_t { kForward, kBackward };

// Throws an error that lists the names.
Mode mode_named(std::string_view name);
std::string_view name_of(Mode mode);

// OpenStreetMap's names for the kinds of traffic that a mode belongs to, from the narrowest.
std::span<const std::string_view> traffic_kinds(Mode mode);

}  // namespace roadnet
