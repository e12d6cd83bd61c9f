#include "api/entry.h"
#include "network/nearest.h"
#include "pg/reader.h"
#include "pg/rows.h"

namespace roadnet::api {
namespace {

struct TreeRow {
  VertexId node;
  VertexId neighbour;  // pred or succ
  EdgeId edge;
  Cost cost;
  Cost agg_cost;
};

Datum shortest_path_tree(const pg::Arguments& arguments, Direction direction) {
  constexpr size_t kBatchRows = 1024;
  const auto reader = pg::Reader::open(arguments.network());
  const Cost max_cost = arguments.non_negative(2, "max_cost", kInfinity);
  choose_word("method", arguments.text(3).value_or("auto"), std::array{"auto", "dijkstra"});
  pg::Rows result(arguments);
  const Vertex root = reader->find(arguments.id(1));
  if (root == kNoVertex) return pg::Rows::done();

  Dijkstra search(reader->network().graph(), direction);
  search.start_at(root);
  std::vector<TreeRow> rows;
  for (Vertex vertex = search.settle_next(max_cost); vertex != kNoVertex;
       vertex = search.settle_next(max_cost)) {
    const Dijkstra::Label label = search.label(vertex);
    const VertexId id = search.cursor().id(vertex);
    if (vertex == root) {
      rows.push_back({id, id, -1, 0, 0});
      continue;
    }
    const HalfEdge half = search.cursor().half_edge(label.previous, label.slot);
    rows.push_back({id, search.cursor().id(label.previous), half.edge, half.cost(direction), label.distance});
    if (rows.size() == kBatchRows) result.add_packed(std::exchange(rows, {}));
  }
  result.add_packed(rows);
  return pg::Rows::done();
}

}  // namespace

ROADNET_FUNCTION(distances_from) { return shortest_path_tree(arguments, Direction::kForward); }
ROADNET_FUNCTION(distances_to) { return shortest_path_tree(arguments, Direction::kBackward); }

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
