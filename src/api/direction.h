#pragma once

#include "base/options.h"
#include "graph/edge.h"
#include "pg/runtime/arguments.h"

namespace roadnet::api {

// Of service_area and isochrone.
inline Direction direction_of(const pg::Arguments& arguments) {
  return Direction(choose_word("direction", arguments.text(3).value_or("from"), std::array{"from", "to"}));
}

}  // namespace roadnet::api
