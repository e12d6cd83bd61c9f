// Which turns a restriction means.
//
// It should name one `from` way and one `to` way, which end at its `via`. Where a way runs on through it, or
// several are named, it fits more turns than its sign forbids. One-way streets and the turn's angle then
// decide, or else nothing does: a wrong ban can leave a place without any route.
#pragma once

#include "import/map.h"

namespace roadnet::import {

using EdgePath = std::vector<EdgeIndex>;

// An edge of a `from` way, followed by all the edges of the `via` ways.
struct Approach {
  EdgePath edges;
  std::vector<NodeIndex> ends;  // where each edge is left

  auto operator<=>(const Approach&) const = default;
};

struct Movement {
  const Approach* approach;
  std::optional<EdgeIndex> exit;  // none if it is beyond the border
};

// Those of the candidates that a value such as "no_left_turn" means. None if that is not clear.
std::vector<Movement> movements_meant(const Map& map, Mode mode, const Restriction& restriction,
                                      std::string_view value, const std::vector<Movement>& candidates);

}  // namespace roadnet::import
