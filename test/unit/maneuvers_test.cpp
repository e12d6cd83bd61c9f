#include "query/maneuvers.h"

#include <gtest/gtest.h>

namespace roadnet::test {
namespace {

Branch road(const char* name, double angle = 0) { return {{name}, angle}; }
Branch ring() { return {{std::nullopt, true}, -30}; }

// What is said after departing along Main.
std::string told(std::vector<GuidedStep> steps) {
  steps.insert(steps.begin(), {road("Main"), {}});
  std::string words;
  for (const Maneuver& maneuver : maneuvers_of(steps)) {
    if (maneuver.first_step == 0) continue;
    words += maneuver.what + (maneuver.exit ? " " + std::to_string(*maneuver.exit) : "") + ": " +
             maneuver.name.value_or("") + ";";
  }
  return words;
}

TEST(Maneuvers, TurnsGoByTheirAngle) {
  const auto at = [](double angle) {
    return told({{road("Side", angle), {road("Far", angle > 0 ? -90 : 90)}}});
  };
  EXPECT_EQ(at(10), "continue: Side;");
  EXPECT_EQ(at(-35), "turn slight left: Side;");
  EXPECT_EQ(at(90), "turn right: Side;");
  EXPECT_EQ(at(-150), "turn sharp left: Side;");
}

TEST(Maneuvers, ABendIsNoTurn) {
  EXPECT_EQ(told({{road("Main", 90), {}}, {road("Main", 30), {road("Side")}}}), "");
  EXPECT_EQ(told({{road("High", 40), {}}}), "continue: High;");
  EXPECT_EQ(told({{road("Main", 90), {road("Side")}}}), "turn right: Main;");
}

TEST(Maneuvers, AForkSaysWhichSide) {
  EXPECT_EQ(told({{road("Ramp", 8), {road("Main", -2)}}}), "turn slight right: Ramp;");
  EXPECT_EQ(told({{road("Main", 2), {road("Main", 15)}}}), "turn slight left: Main;");
  EXPECT_EQ(told({{road("Main", 2), {road("Ramp", 15)}}}), "");
}

TEST(Maneuvers, ARoadOfAnotherClassMakesNoFork) {
  const auto unnamed = [](const char* road_class, double angle) {
    return Branch{{std::nullopt, false, road_class}, angle};
  };
  const auto beside = [&](const char* road_class) {
    return told({{unnamed("primary", 0), {}}, {unnamed("primary", -3), {unnamed(road_class, 15)}}});
  };
  EXPECT_EQ(beside("residential"), "continue: ;");
  EXPECT_EQ(beside("primary"), "continue: ;turn slight left: ;");
}

TEST(Maneuvers, RoundaboutsCountOnlyWaysOut) {
  EXPECT_EQ(told({{ring(), {}}, {ring(), {road("First")}}, {ring(), {}}, {road("Second", 60), {ring()}}}),
            "roundabout 2: Second;");
  EXPECT_EQ(told({{ring(), {}}, {ring(), {road("First")}}}), "roundabout: ;");
}

TEST(Maneuvers, CrossingAMedianIsOneUTurn) {
  const auto across = [](double metres) {
    return told({{road("Gap", -90), {road("Main")}, false, metres}, {road("Main", -90), {road("Gap")}}});
  };
  EXPECT_EQ(across(10), "u-turn: Main;");
  EXPECT_EQ(across(200), "turn left: Gap;turn left: Main;");
}

}  // namespace
}  // namespace roadnet::test
