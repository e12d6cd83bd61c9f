#include "index/network.h"

namespace roadnet {

void Network::require_no_turns(const char* what) const {
  if (!turns_) return;
  throw Error(sqlstate::kNotSupported,
              concat("network \"", name(), "\" has turns, so its ", what, " are not between vertices"),
              "To look at them, create a network without turns on the same table.",
              "Its indexes join directions of edges.");
}

void Network::throw_unusable(IndexName index) const {
  if (stores_.index(index) == nullptr) {
    throw Error(sqlstate::kWrongState, concat("network \"", name(), "\" has no index \"", index, "\""),
                call_text(concat("build_", index), name()));
  }
  throw Error(sqlstate::kWrongState, concat("index \"", index, "\" of network \"", name(), "\" is stale"),
              refresh_hint(name()), "It could not follow a change to the edges.");
}

}  // namespace roadnet
