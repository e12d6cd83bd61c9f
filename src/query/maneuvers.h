// What to tell a driver, from the angles and the names along a route.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace roadnet {

// What the edge table says of an edge.
struct RoadSign {
  std::optional<std::string> name;
  bool is_roundabout = false;
  std::optional<std::string> road_class{};
};

// An open way out of a junction.
struct Branch {
  RoadSign sign;
  double angle = 0;  // from straight on, in degrees; right is positive
};

// A step of a leg, and the junction at which it begins.
struct GuidedStep {
  Branch taken;
  std::vector<Branch> others;  // without the way back
  bool turns_back = false;
  double length = 0;  // in metres
};

struct Maneuver {
  const char* what;
  size_t first_step;  // it lasts until the next one's
  std::optional<std::string> name;
  std::optional<int> exit{};  // of a roundabout
};

// For one leg. The first is to depart, unless there are no steps.
std::vector<Maneuver> maneuvers_of(std::span<const GuidedStep> steps);

}  // namespace roadnet
