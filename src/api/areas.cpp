#include "api/direction.h"
#include "api/entry.h"
#include "api/map_call.h"
#include "query/reach.h"

namespace roadnet::api {

ROADNET_FUNCTION(service_area) {
  const Direction direction = direction_of(arguments);
  const Cost max_cost = arguments.non_negative(2, "max_cost", 0);
  MapCall call(arguments, 4);
  std::vector<Stop> origins = call.origins(1, direction);
  if (origins.empty() || arguments.is_null(2)) return pg::Rows::done();
  const std::vector<EnteredEdge> entered =
      entered_edges(call.reader->network(), origins, direction, max_cost);
  const std::vector<Stretch> stretches = stretches_within(entered, places_of(origins), direction, max_cost);
  call.rows.keep_in_memory(3 * stretches.size());
  call.lines.load_with_neighbours(stretches);
  for (const Stretch& stretch : stretches) {
    call.lines.prefetch(std::span(stretches).subspan(&stretch - stretches.data()));
    Points line = call.lines.cut(stretch);
    if (direction == Direction::kBackward) std::ranges::reverse(line);
    const pg::Value geometry = call.geometry(line);
    call.rows.add({call.sequence.next(), stretch.edge.id, stretch.cost, geometry});
    if (!geometry.is_null) pfree(DatumGetPointer(geometry.datum));
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
