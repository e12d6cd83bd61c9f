#pragma once

#include "base/options.h"
#include "graph/edge.h"
#include "pg/runtime/arguments.h"

namespace roadnet::api {

inline Direction direction_of(const pg::Arguments& arguments, int place = 3) {
  return Direction(
      choose_word("direction", arguments.text(place).value_or("from"), std::array{"from", "to"}));
}

}  // namespace roadnet::api
