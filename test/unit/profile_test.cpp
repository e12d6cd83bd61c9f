#include "profile/profile.h"

#include <gtest/gtest.h>

#include "base/error.h"
#include "profile/speed.h"
#include "profile/values.h"

namespace roadnet {
namespace {

// "highway=primary|oneway=yes"
Tags tags_of(std::string_view text) {
  Tags tags;
  for (const std::string_view tag : list_items(text, "|"))
    tags.set(tag.substr(0, tag.find('=')), tag.substr(tag.find('=') + 1));
  return tags;
}

// For car, bike and foot: both ways (=), forward (>), backward (<) or closed (x).
std::string open_ways(std::string_view text) {
  std::string signs;
  for (const Mode mode : kModes) {
    const Speeds speeds = Profile(mode).speeds(tags_of(text), 100);
    signs += "x><="[(speeds.forward_kmh > 0 ? 1 : 0) + (speeds.backward_kmh > 0 ? 2 : 0)];
  }
  return signs;
}

double kmh(Mode mode, std::string_view text) {
  return Profile(mode).speeds(tags_of(text), 10000).forward_kmh;
}

TEST(Profile, KnowsWhoMayGoWhichWay) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"highway=residential", "==="},
      {"highway=motorway", ">xx"},
      {"highway=motorway|oneway=no", "=xx"},
      {"highway=trunk|motorroad=yes", "=xx"},
      {"highway=steps", "xx="},
      {"highway=footway|access=yes", "xx="},
      {"highway=footway|bicycle=yes", "x=="},
      {"highway=cycleway", "x=x"},
      {"highway=pedestrian|area=yes", "xxx"},
      {"highway=construction|motor_vehicle=yes", "xxx"},
      {"highway=proposed", "xxx"},
      {"railway=rail", "xxx"},
      {"route=ferry", "x=="},
      {"route=ferry|motorcar=yes", "==="},
      {"highway=service|access=private", "xxx"},
      {"highway=service|access=no|foot=yes", "xx="},
      {"highway=service|vehicle=no|motor_vehicle=yes", "=x="},
      {"highway=track|motor_vehicle=agricultural;forestry", "x=="},
      {"highway=service|motor_vehicle=destination", "x=="},
      {"highway=service|motor_vehicle=destination|roadnet:local_access=car", "==="},
      {"highway=primary|vehicle:backward=no|bicycle=yes", ">=="},
      {"highway=primary|oneway=-1", "<<="},
      {"highway=primary|oneway=-1|oneway:motor_vehicle=yes", "x<="},
      {"highway=primary|junction=roundabout", ">>="},
      {"highway=primary|oneway=reversible", "xx="},
      {"highway=primary|oneway=alternating", "==="},
      {"highway=primary|oneway=yes|oneway:bicycle=no", ">=="},
      {"highway=primary|oneway=yes|cycleway:left=opposite_lane", ">=="},
      {"highway=primary|oneway=yes|cycleway:left=lane|cycleway:left:oneway=-1", ">=="},
      {"highway=primary|oneway:motor_vehicle=yes|oneway:foot=-1", ">=<"},
      {"highway=primary|oneway:conditional=yes @ (Mo 07:00-09:00)", ">>="},
      {"highway=primary|motor_vehicle:conditional=no @ (Sa 08:00-12:00; Su)", "x=="},
      {"highway=primary|motor_vehicle:conditional=no @ weight>7.5", "==="},
      {"highway=primary|motor_vehicle=no|motor_vehicle:conditional=yes @ (22:00-06:00)", "x=="},
  };
  for (const auto& [tags, expected] : cases) EXPECT_EQ(open_ways(tags), expected) << tags;
}

TEST(Profile, TakesSpeedsFromLimitClassAndSurface) {
  EXPECT_EQ(kmh(Mode::kCar, "highway=primary|maxspeed=signals"), 60);
  EXPECT_EQ(kmh(Mode::kCar, "highway=primary|maxspeed=80|maxspeed:backward=30"), 80);
  EXPECT_EQ(kmh(Mode::kCar, "highway=primary|maxspeed=80|maxspeed:forward=30"), 30);
  EXPECT_EQ(kmh(Mode::kCar, "highway=primary|maxspeed=80|surface=gravel"), 30);
  EXPECT_EQ(kmh(Mode::kBike, "highway=primary|maxspeed=80"), 18);
  EXPECT_EQ(kmh(Mode::kBike, "highway=footway|bicycle=dismount"), 4);
  EXPECT_EQ(kmh(Mode::kFoot, "route=ferry|duration=00:30"), 20);
  EXPECT_EQ(kmh(Mode::kFoot, "route=ferry|duration=00:30|roadnet:way_length_m=20000"), 40);
}

TEST(Profile, CanBeChanged) {
  Profile car(Mode::kCar);
  car.set_speed("toll=yes", 0);
  EXPECT_FALSE(car.speeds(tags_of("highway=primary|toll=yes"), 1).is_open());
  EXPECT_THROW(car.set_speed("primary", 10), Error);
  EXPECT_THROW(car.set_speed("highway=primary", -1), Error);
  EXPECT_THROW(mode_named("boat"), Error);
}

TEST(TagValues, AreReadInAllTheirSpellings) {
  const std::vector<std::pair<const char*, double>> speeds{
      {" 50 ", 50},          {"70 MPH", 112.654},      {"30kph", 30},      {"30,5", 30.5},
      {"50;30", 30},         {"100|120", 100},         {"walk", 6},        {"none", 130},
      {"PT:urban", 50},      {"DE:rural", 100},        {"DE:zone:30", 30}, {"10 knots", 18.52},
      {"GB:zone20", 32.187}, {"GB:nsl_single", 96.561}};
  for (const auto& [text, expected] : speeds)
    EXPECT_NEAR(parse_speed(text).value_or(0), expected, 1e-3) << text;
  for (const char* text : {"", "0", "-5", "fast", "50 furlongs", "XX:moon", ":", "1e9"})
    EXPECT_FALSE(parse_speed(text)) << text;
  for (const char* text : {"90", "1:30", "01:30:00", "PT1H30M"}) EXPECT_EQ(parse_seconds(text), 5400) << text;
  EXPECT_EQ(parse_metres("350 cm"), 3.5);
  EXPECT_EQ(parse_tonnes("7,5 t"), 7.5);
  EXPECT_FALSE(parse_metres("default"));
}

}  // namespace
}  // namespace roadnet
