#include "api/entry.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"
#include "query/nearest.h"
#include "query/one_to_all.h"

namespace roadnet::api {
namespace {

Datum tree_rows(const pg::Arguments& arguments, Direction direction) {
  const auto reader = pg::Reader::open(arguments.network());
  const Cost max_cost = arguments.non_negative(2, "max_cost", kInfinity);
  constexpr std::array kMethods{kAutoMethod, kDijkstraMethod, kHierarchyMethod};
  const Method method = kMethods.at(choose_word("method", arguments.word(3, kAutoMethod), kMethods));
  pg::Rows rows(arguments);
  if (max_cost == kInfinity) rows.keep_in_memory(reader->network().roads().header.vertex_count);
  shortest_path_tree(reader->network(), method, reader->find(arguments.id(1)), direction, max_cost,
                     [&](const std::vector<TreeEdge>& edges) { rows.add_packed(edges); });
  return pg::Rows::done();
}

}  // namespace

ROADNET_FUNCTION(distances_from) { return tree_rows(arguments, Direction::kForward); }
ROADNET_FUNCTION(distances_to) { return tree_rows(arguments, Direction::kBackward); }

ROADNET_FUNCTION(nearest) {
  const auto reader = pg::Reader::open(arguments.network());
  const uint32_t k = arguments.positive(3, "k", 1);
  const pg::IdList starts = arguments.distinct_ids(1);
  const pg::IdList ends = arguments.distinct_ids(2);
  const auto [sources, targets] = reader->find_both(starts, ends);
  pg::Rows rows(arguments);
  find_nearest(reader->network(), sources, targets, k, arguments.non_negative(4, "max_cost", kInfinity),
               [&](size_t source, std::span<const Neighbour> neighbours) {
                 int32_t rank = 0;
                 for (const Neighbour& neighbour : neighbours)
                   rows.add({starts[source], ends[neighbour.target], neighbour.cost, ++rank});
               });
  return pg::Rows::done();
}

}  // namespace roadnet::api
