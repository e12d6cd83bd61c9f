#pragma once

#include <optional>
#include <string_view>

namespace roadnet {

// Kilometres an hour for "50", "70 MPH", "30kph", "30,5", "12 knots", "walk", "none" or "PT:urban", and the
// lowest of a list such as "50;30" or "100|120". Nothing for 0, and for text that is not understood.
std::optional<double> parse_speed(std::string_view text);

}  // namespace roadnet
