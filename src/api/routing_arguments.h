#pragma once

#include "network/router.h"
#include "pg/arguments.h"

namespace roadnet::api {

// A router for the arguments `method` and, after it, `avoid_edges`.
inline Router router_for(Network& network, const pg::Arguments& arguments, int method_argument,
                         Wanted wanted) {
  std::vector<EdgeId> avoided;
  for (const std::optional<EdgeId>& edge : arguments.ids(method_argument + 1)) {
    if (edge) avoided.push_back(*edge);
  }
  return {network, arguments.option<Method>(method_argument, "method"), wanted, std::move(avoided)};
}

}  // namespace roadnet::api
