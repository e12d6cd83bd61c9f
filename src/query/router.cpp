#include "query/router.h"

#include "graph/dijkstra.h"
#include "index/table.h"

namespace roadnet {

void Router::choose_fastest(Network& network, Wanted wanted) {
  for (const IndexType* type : index_types_by_speed()) {
    if (!avoided_.empty() && !type->can_avoid_edges()) continue;
    if (const std::optional<Method> offered = type->offer(network, wanted)) {
      method_ = *offered;
      type_ = type;
      return;
    }
  }
  method_ = kDijkstraMethod;
}

// Of two types with the method, a current one answers. Either can say why there is none.
void Router::find_type(Network& network) {
  for (const IndexType* type : index_types()) {
    if (std::ranges::count(type->methods(), method_) == 0) continue;
    type_ = type;
    if (type->offer(network, Wanted::kDistances)) break;
  }
  assert(type_ != nullptr);
  if (avoided_.empty() || type_->can_avoid_edges()) return;
  throw Error(sqlstate::kNotSupported, concat("method \"", method_, "\" cannot avoid edges"),
              "Use method => 'auto' with avoid_edges.");
}

Router::Router(Network& network, Method method, Wanted wanted, std::vector<EdgeId> avoided)
    : avoided_(std::move(avoided)), method_(method) {
  sort_without_repeats(avoided_);
  if (method == kAutoMethod) {
    choose_fastest(network, wanted);
  } else if (method != kDijkstraMethod) {
    find_type(network);
  }
  search_ = type_ != nullptr ? type_->search(network, method_, avoided_)
                             : std::make_unique<DijkstraSearch>(network.graph(), avoided_);
}

}  // namespace roadnet
