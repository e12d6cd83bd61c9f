#include "index/hierarchy/matrix.h"

#include <memory>

#include "index/hierarchy/target_tile.h"

namespace roadnet::hierarchy {

void list_ancestors(const Walk& walk, std::vector<AncestorDistances>& found) {
  found.clear();
  for (const Walk::Visit& visit : walk.visits())
    found.push_back({visit.ref, walk.front(visit).first(visit.node.rows)});
}

AncestorSource walked_ancestors(const Stored& stored) {
  struct State {
    explicit State(const Stored& walked)
        : forward(walked, Direction::kForward), backward(walked, Direction::kBackward) {}

    Walk forward;
    Walk backward;
    std::vector<AncestorDistances> found;
  };
  auto state = std::make_shared<State>(stored);
  return [state](std::vector<Endpoint>& endpoints, Direction direction) {
    Walk& walk = direction == Direction::kForward ? state->forward : state->backward;
    walk.run(endpoints);
    list_ancestors(walk, state->found);
    return std::span<const AncestorDistances>(state->found);
  };
}

void distance_matrix(const AncestorSource& ancestors, const EndpointLists& sources,
                     const EndpointLists& targets, const RowSink& sink) {
  fill_by_tiles(
      sources.size(), targets.size(), false,
      [&](size_t first, size_t end) { return TargetTile(ancestors, targets, first, end); },
      [&](TargetTile& tile, RowPart part, std::span<Cost> costs, std::span<double>) {
        tile.fill_row(ancestors, sources, part.source, part.end_source, costs);
      },
      [&](size_t source, std::span<const Cost> costs, std::span<const double>) { sink(source, costs); });
}

}  // namespace roadnet::hierarchy
