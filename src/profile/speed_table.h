#pragma once

#include <functional>
#include <map>
#include <string>

#include "profile/mode.h"

namespace roadnet {

// Kilometres an hour by tag, such as "highway=primary". A class of way (highway or route) has that speed; any
// other tag caps the speed. 0 closes the way.
using SpeedTable = std::map<std::string, double, std::less<>>;

SpeedTable default_speeds(Mode mode);

// Whether the mode may use this class of way when no access tag names the mode.
bool is_meant_for(std::string_view highway, Mode mode);

}  // namespace roadnet
