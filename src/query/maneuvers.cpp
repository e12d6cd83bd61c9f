// A driver who is told nothing stays on the road of the same name, or else goes the straightest way. So there
// is a maneuver where the route does otherwise, and wherever the name changes.
#include "query/maneuvers.h"

#include <algorithm>
#include <cmath>

#include "base/monitor.h"

namespace roadnet {
namespace {

// In degrees from straight on.
constexpr double kStraight = 20;
constexpr double kSlight = 50;
constexpr double kSharp = 130;
constexpr double kFork = 30;  // between two branches that both look like the way on
// Two turns to one side within this many metres cross the middle of a divided road.
constexpr double kWidestMedian = 30;
constexpr double kLeastTurnAcross = 150;

constexpr const char* kContinue = "continue";
constexpr const char* kUTurn = "u-turn";

const char* slight_turn(bool right) { return right ? "turn slight right" : "turn slight left"; }

const char* turn_by(double angle) {
  const double size = std::abs(angle);
  if (size < kStraight) return kContinue;
  if (size < kSlight) return slight_turn(angle > 0);
  if (size < kSharp) return angle > 0 ? "turn right" : "turn left";
  return angle > 0 ? "turn sharp right" : "turn sharp left";
}

// Null if the driver needs no word.
const char* turn_into(const GuidedStep& step, const std::optional<std::string>& name,
                      const std::optional<std::string>& road_class) {
  if (step.turns_back) return kUTurn;
  const bool keeps_name = step.taken.sign.name == name;
  const double angle = step.taken.angle;
  const double size = std::abs(angle);
  if (step.others.empty() && keeps_name) return nullptr;
  if (step.others.empty()) return size < kSlight ? kContinue : turn_by(angle);
  const Branch& rival =
      *std::ranges::min_element(step.others, {}, [](const Branch& other) { return std::abs(other.angle); });
  const bool is_straightest = size <= std::abs(rival.angle);
  // A side street or a slip road that leaves the straight way at a small angle makes no fork.
  const bool class_tells = is_straightest && road_class && step.taken.sign.road_class == road_class &&
                           rival.sign.road_class != road_class;
  const bool is_fork = !class_tells && size < kSlight && std::abs(angle - rival.angle) < kFork;
  if (keeps_name && size < kSlight) {
    const bool name_tells = name && rival.sign.name != name;
    if (name_tells || (is_straightest && !is_fork)) return nullptr;
  }
  if (is_fork) return slight_turn(angle > rival.angle);
  return turn_by(angle);
}

// Moves `at` from the first step on the ring to the first off it, or to the end.
Maneuver round_about(std::span<const GuidedStep> steps, size_t& at) {
  Maneuver maneuver{"roundabout", at, steps[at].taken.sign.name};
  int exits = 0;
  while (++at < steps.size()) {
    const GuidedStep& step = steps[at];
    if (!step.taken.sign.is_roundabout)
      return {maneuver.what, maneuver.first_step, step.taken.sign.name, exits + 1};
    exits += static_cast<int>(
        std::ranges::count(step.others, false, [](const Branch& other) { return other.sign.is_roundabout; }));
  }
  return maneuver;
}

// Whether the last maneuver, and the turn at a step, together lead back along the road before them.
bool crosses_median(std::span<const GuidedStep> steps, std::span<const Maneuver> before, size_t at) {
  if (before.size() < 2 || before.back().exit) return false;
  const std::optional<std::string>& name = before[before.size() - 2].name;
  if (!name || name != steps[at].taken.sign.name) return false;
  double length = 0;
  double angle = steps[at].taken.angle;
  for (size_t i = before.back().first_step; i < at; ++i) {
    length += steps[i].length;
    angle += steps[i].taken.angle;
  }
  return length <= kWidestMedian && std::abs(angle) >= kLeastTurnAcross &&
         std::abs(angle) <= 360 - kLeastTurnAcross;
}

}  // namespace

std::vector<Maneuver> maneuvers_of(std::span<const GuidedStep> steps) {
  std::vector<Maneuver> maneuvers;
  if (!steps.empty()) maneuvers.push_back({"depart", 0, steps[0].taken.sign.name});
  for (size_t at = 1; at < steps.size(); ++at) {
    check_interrupts_at(at);
    const RoadSign& sign = steps[at].taken.sign;
    const bool was_on_ring = steps[at - 1].taken.sign.is_roundabout;
    if (sign.is_roundabout) {
      if (!was_on_ring) maneuvers.push_back(round_about(steps, at));
    } else if (const char* what =
                   turn_into(steps[at], maneuvers.back().name, steps[at - 1].taken.sign.road_class)) {
      if (!steps[at].turns_back && crosses_median(steps, maneuvers, at)) {
        maneuvers.back() = {kUTurn, maneuvers.back().first_step, sign.name};
      } else {
        maneuvers.push_back({what, at, sign.name});
      }
    }
  }
  return maneuvers;
}

}  // namespace roadnet
