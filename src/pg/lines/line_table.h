#pragma once

#include <map>
#include <set>

#include "lines/node_ids.h"
#include "lines/segment_turns.h"
#include "pg/lines/line_columns.h"
#include "pg/lines/row_store.h"
#include "profile/profile.h"

namespace roadnet::pg {

// What a line of the LineSet costs: a rate for each metre, or with cost_column an amount for its whole row.
// A negative one is closed.
struct LineCosts {
  uint32_t row;
  double forward = 1;
  double backward = 1;
  bool is_local = false;       // open only where no through route can use it
  bool may_be_a_ring = false;  // of a class of road that has roundabouts, in a file that does not mark them
  bool is_ring = false;

  void keep_to(OpenWays ways) {
    if (!is_open(ways, Heading::kForward)) forward = -1;
    if (!is_open(ways, Heading::kBackward)) backward = -1;
  }
};

// What was met on the way, for the user to be told.
struct LineCounts {
  uint64_t rows = 0;
  uint64_t skipped = 0;
  uint64_t not_for_mode = 0;  // without a profile: not for cars, but taken
  uint64_t without_speed = 0;
  uint64_t without_cost = 0;
  std::set<std::string> odd_speeds;
  std::map<SpeedUnit, uint64_t> likely_units;
};

// A table of lines, read into memory but for its attributes.
struct LineTable {
  LineTable(const LineOptions& options, const LineColumns& columns, const DirectionCodes& codes);

  int32_t srid = 0;
  LineSet lines;
  std::vector<LineCosts> costs;  // by line
  std::vector<RowStore::Field> fields;
  RowStore attributes;  // a row for each line; with a profile, its tags come last
  NodeIds nodes;
  std::vector<std::string> segments;  // Overture's id, by line
  std::vector<Transition> transitions;
  LineCounts counts;
};

}  // namespace roadnet::pg
