#pragma once

#include "graph/search.h"

namespace roadnet {

// A method that knows the vertices by which its graph falls apart.
class SeparatorSearch : public Search {
 public:
  // Those that lie between the two lists, each with the cost of some route by way of it, up to `max_cost`.
  // There is no last path afterwards.
  virtual std::vector<Endpoint> separator_vertices(Endpoints starts, Endpoints ends, Cost max_cost) = 0;
};

}  // namespace roadnet
