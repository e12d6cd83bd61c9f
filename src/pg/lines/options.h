#pragma once

#include "base/options.h"
#include "lines/direction_codes.h"
#include "lines/speed_units.h"
#include "pg/runtime/table_columns.h"
#include "profile/mode.h"

namespace roadnet {

enum class Split { kEnds, kSharedPoints, kCrossings };
template <>
struct Words<Split> {
  static constexpr std::array kAll{"ends", "shared_points", "crossings"};
};

}  // namespace roadnet

namespace roadnet::pg {

using Name = std::optional<std::string>;

// The arguments of create_edges. An empty column name turns off the search for a usual one.
struct LineOptions {
  Oid lines = InvalidOid;
  double tolerance = 0;
  Split split = Split::kSharedPoints;
  double default_speed = 0;
  std::optional<SpeedUnit> speed_unit;
  bool row_per_direction = false;
  std::optional<Mode> profile;
  GivenCodes codes;
  Name geometry, oneway, speed, level, cost, reverse_cost, source, target;
};

}  // namespace roadnet::pg
