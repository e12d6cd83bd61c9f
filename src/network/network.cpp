#include "network/network.h"

namespace roadnet {

bool Network::is_in_hod_order() {
  if (!in_hod_order_) in_hod_order_ = hod_header(stores_.index(IndexKind::kHierarchy)).has_value();
  return *in_hod_order_;
}

const hierarchy::Stored* Network::hierarchy(bool required) {
  if (is_in_hod_order()) {
    if (required) throw_stale(name(), IndexKind::kHierarchy);
    return nullptr;
  }
  const hierarchy::Stored* found = current(hierarchy_, IndexKind::kHierarchy, required);
  if (found != nullptr) {
    found->store->require(found->header.vertex_slots == graph_.header.vertex_slots,
                          "Its header does not match the graph.");
  }
  return found;
}

const hod::Stored* Network::hod() {
  const hod::Stored* found = is_in_hod_order() ? current(hod_, IndexKind::kHierarchy, false) : nullptr;
  if (found != nullptr) {
    found->store->require(found->header.vertex_count == graph_.header.vertex_slots,
                          "Its header does not match the graph.");
  }
  return found;
}

}  // namespace roadnet
