#include "profile/speed_table.h"

#include <array>

#include "profile/tags.h"

namespace roadnet {
namespace {

constexpr double kNoEntry = -1;

struct Row {
  const char* tag;
  std::array<double, kModes.size()> kmh;  // Car, bike and foot
};

constexpr auto kRows = std::to_array<Row>({
    {"highway=motorway", {105, 18, 5}},
    {"highway=motorway_link", {55, 18, 5}},
    {"highway=trunk", {85, 18, 5}},
    {"highway=trunk_link", {50, 18, 5}},
    {"highway=primary", {60, 18, 5}},
    {"highway=primary_link", {40, 18, 5}},
    {"highway=secondary", {50, 18, 5}},
    {"highway=secondary_link", {35, 18, 5}},
    {"highway=tertiary", {40, 18, 5}},
    {"highway=tertiary_link", {30, 18, 5}},
    {"highway=unclassified", {30, 16, 5}},
    {"highway=residential", {25, 16, 5}},
    {"highway=road", {20, 14, 5}},
    {"highway=service", {15, 14, 5}},
    {"highway=living_street", {10, 10, 5}},
    {"highway=track", {10, 12, 5}},
    {"highway=busway", {25, 16, 5}},
    {"highway=pedestrian", {6, 8, 5}},
    {"highway=cycleway", {10, 18, 5}},
    {"highway=path", {6, 12, 5}},
    {"highway=footway", {6, 8, 5}},
    {"highway=bridleway", {6, 8, 5}},
    {"highway=platform", {kNoEntry, 5, 5}},
    {"highway=corridor", {kNoEntry, 5, 5}},
    {"highway=elevator", {kNoEntry, 2, 2}},
    {"highway=steps", {kNoEntry, 1.5, 2.5}},
    {"route=ferry", {15, 15, 15}},
    {"route=shuttle_train", {50, 50, 50}},
    {"bicycle=dismount", {kNoEntry, 4, kNoEntry}},
    {"service=parking_aisle", {10, kNoEntry, kNoEntry}},
    {"service=driveway", {10, kNoEntry, kNoEntry}},
    {"surface=paving_stones", {40, 14, kNoEntry}},
    {"surface=sett", {40, 12, kNoEntry}},
    {"surface=cobblestone", {30, 9, kNoEntry}},
    {"surface=unhewn_cobblestone", {20, 7, kNoEntry}},
    {"surface=compacted", {50, 15, kNoEntry}},
    {"surface=fine_gravel", {40, 14, kNoEntry}},
    {"surface=gravel", {30, 10, kNoEntry}},
    {"surface=pebblestone", {25, 8, kNoEntry}},
    {"surface=unpaved", {30, 11, kNoEntry}},
    {"surface=ground", {20, 9, kNoEntry}},
    {"surface=dirt", {20, 9, kNoEntry}},
    {"surface=earth", {20, 9, kNoEntry}},
    {"surface=grass", {15, 7, kNoEntry}},
    {"surface=sand", {10, 4, 3.5}},
    {"surface=mud", {10, 4, 3.5}},
    {"smoothness=impassable", {0, 0, kNoEntry}},
    {"sac_scale=mountain_hiking", {0, 4, 4}},
    {"sac_scale=demanding_mountain_hiking", {0, 0, 3}},
    {"sac_scale=alpine_hiking", {0, 0, 2}},
    {"sac_scale=demanding_alpine_hiking", {0, 0, 0}},
    {"sac_scale=difficult_alpine_hiking", {0, 0, 0}},
});

}  // namespace

SpeedTable default_speeds(Mode mode) {
  SpeedTable table;
  for (const Row& row : kRows) {
    if (const double kmh = row.kmh[static_cast<size_t>(mode)]; kmh != kNoEntry) table[row.tag] = kmh;
  }
  return table;
}

bool is_meant_for(std::string_view highway, Mode mode) {
  if (is_one_of(highway, {"motorway", "motorway_link"})) return mode == Mode::kCar;
  if (is_one_of(highway, {"pedestrian", "footway", "steps", "platform", "corridor", "elevator"})) {
    return mode == Mode::kFoot;
  }
  if (highway == "path") return mode != Mode::kCar;
  if (highway == "cycleway") return mode == Mode::kBike;
  return !is_one_of(highway, {"busway", "bridleway"});
}

}  // namespace roadnet
