#include "query/point_matrix.h"

#include <cmath>
#include <map>

#include "query/passages.h"

namespace roadnet {
namespace {

// The stops of one side of a matrix, and how they join the graph.
struct Side {
  Side(const Passages& passages, std::vector<const Stop*> own_stops, Direction direction)
      : stops(std::move(own_stops)) {
    for (const Stop* stop : stops) {
      check_interrupts();
      for (const Passage& passage : ways.emplace_back(passages.of(*stop, direction)))
        lists.values.push_back(passage.endpoint);
      lists.end_list();
    }
  }

  std::vector<const Stop*> stops;
  std::vector<std::vector<Passage>> ways;
  EndpointLists lists;
};

void stop_matrix(Router& router, const Side& starts, const Side& ends, const EdgeLength& length_of,
                 const MeasuredRowSink& sink) {
  std::multimap<EdgeId, size_t> ends_by_edge;
  std::multimap<Vertex, size_t> ends_by_vertex;
  for (size_t end = 0; end < ends.stops.size(); ++end) {
    for (const Place& place : ends.stops[end]->places) ends_by_edge.emplace(place.edge.id, end);
    if (const Vertex vertex = Passages::vertex_of(*ends.stops[end]); vertex != kNoVertex)
      ends_by_vertex.emplace(vertex, end);
  }
  const auto length_of_part = [&](EdgeId edge, double share) {
    double length = 0;
    length_of({&edge, 1}, {&length, 1});
    return std::abs(share) * length;
  };
  std::vector<Cost> costs;
  std::vector<double> lengths;
  const MeasuredRowSink add_short_ways = [&](size_t start, std::span<const Cost> around,
                                             std::span<const double> lengths_around) {
    costs.assign(around.begin(), around.end());
    lengths.assign(lengths_around.begin(), lengths_around.end());
    for (const Passage& exit : starts.ways[start]) {
      if (!exit.place) continue;
      for (auto [same, last] = ends_by_edge.equal_range(exit.place->edge.id); same != last; ++same) {
        for (const Place& place : ends.stops[same->second]->places) {
          const Cost cost = cost_along(exit, place);
          if (cost == kInfinity || cost > costs[same->second]) continue;
          costs[same->second] = cost;
          if (length_of)
            lengths[same->second] =
                length_of_part(place.edge.id, place.fraction_on(exit.place->edge) - exit.place->fraction);
        }
      }
    }
    for (auto [same, last] = ends_by_vertex.equal_range(Passages::vertex_of(*starts.stops[start]));
         same != last; ++same) {
      costs[same->second] = 0;
      if (length_of) lengths[same->second] = 0;
    }
    sink(start, costs, lengths);
  };
  if (!length_of) {
    return router.search().matrix(starts.lists, ends.lists, [&](size_t start, std::span<const Cost> row) {
      add_short_ways(start, row, {});
    });
  }
  StateMap* states = router.states();
  const Measures measures{[&](std::span<EdgeId> edges, std::span<double> each) {
                            for (EdgeId& edge : edges)
                              edge = states != nullptr ? states->edge_at(head_of_arc(edge)) : edge;
                            length_of(edges, each);
                          },
                          [&](Direction direction, size_t stop, Vertex vertex) {
                            const Side& side = direction == Direction::kForward ? starts : ends;
                            const Passage& way = side.ways[stop][cheapest_at(side.lists[stop], vertex)];
                            return way.place && way.place->fraction != way.end
                                       ? length_of_part(way.place->edge.id, way.end - way.place->fraction)
                                       : 0;
                          }};
  router.search().measured_matrix(starts.lists, ends.lists, measures, add_short_ways);
}

// A start that may move has two rows of stops, one after the other. The ends that may have further columns.
void matrix_with_moves(Router& router, std::span<const MapPoint> starts, std::span<const MapPoint> ends,
                       const EdgeLength& length_of, const std::function<void(const PointRow&)>& sink) {
  std::vector<const Stop*> rows;
  std::vector<const Stop*> columns;
  std::vector<size_t> moved_column(ends.size());
  for (const MapPoint& start : starts) {
    rows.push_back(&start.nearest.stop);
    if (const auto& moved = start.off_island) rows.push_back(&moved->stop);
  }
  for (const MapPoint& end : ends) columns.push_back(&end.nearest.stop);
  for (size_t end = 0; end < ends.size(); ++end) {
    moved_column[end] = columns.size();
    if (const auto& moved = ends[end].off_island) columns.push_back(&moved->stop);
  }

  size_t start = 0;
  bool is_second_row = false;
  std::array<std::vector<Cost>, 2> costs;
  std::array<std::vector<double>, 2> lengths;
  std::vector<Moves> moves;
  const Passages passages(router.states(), router.avoided());
  stop_matrix(router, {passages, rows, Direction::kForward}, {passages, columns, Direction::kBackward},
              length_of, [&](size_t, std::span<const Cost> row, std::span<const double> row_lengths) {
                costs.at(is_second_row ? 1 : 0).assign(row.begin(), row.end());
                lengths.at(is_second_row ? 1 : 0).assign(row_lengths.begin(), row_lengths.end());
                is_second_row = !is_second_row && starts[start].off_island;
                if (is_second_row) return;
                moves.assign(ends.size(), {});
                for (size_t end = 0; end < ends.size(); ++end) {
                  if (costs[0][end] < kInfinity) continue;
                  const auto cell = [&](const auto& table, Moves tried) {
                    return table.at(tried.start ? 1 : 0)[tried.end ? moved_column[end] : end];
                  };
                  moves[end] = least_moves(starts[start], ends[end], [&](Moves tried) {
                                 return cell(costs, tried) < kInfinity;
                               }).value_or(Moves{});
                  costs[0][end] = cell(costs, moves[end]);
                  if (length_of) lengths[0][end] = cell(lengths, moves[end]);
                }
                sink({start++, std::span(costs[0]).first(ends.size()),
                      std::span(lengths[0]).first(length_of ? ends.size() : 0), moves});
              });
}

// Looking for islands takes longer than a small matrix, and most of those have a route in every cell.
bool without_moves(Router& router, std::span<const MapPoint> starts, std::span<const MapPoint> ends,
                   const EdgeLength& length_of, const std::function<void(const PointRow&)>& sink) {
  constexpr size_t kMostPoints = 200;
  if (starts.size() + ends.size() > kMostPoints) return false;
  std::vector<Cost> costs;
  std::vector<double> lengths;
  matrix_with_moves(router, starts, ends, length_of, [&](const PointRow& row) {
    costs.insert(costs.end(), row.costs.begin(), row.costs.end());
    lengths.insert(lengths.end(), row.lengths.begin(), row.lengths.end());
  });
  if (std::ranges::count(costs, kInfinity) > 0) return false;
  const std::vector<Moves> none(ends.size());
  const size_t length_width = length_of ? ends.size() : 0;
  for (size_t start = 0; start < starts.size(); ++start)
    sink({start, std::span(costs).subspan(start * ends.size(), ends.size()),
          std::span(lengths).subspan(start * length_width, length_width), none});
  return true;
}

}  // namespace

void point_matrix(Router& router, MatrixSide& starts, MatrixSide& ends, const EdgeLength& length_of,
                  const std::function<void(const PointRow&)>& sink) {
  if (without_moves(router, starts.points, ends.points, length_of, sink)) return;
  for (MatrixSide* side : {&starts, &ends}) {
    for (size_t i = 0; i < side->points.size(); ++i) {
      check_interrupts();
      side->points[i].off_island = side->off_island(i, side->points[i].nearest);
    }
  }
  matrix_with_moves(router, starts.points, ends.points, length_of, sink);
}

}  // namespace roadnet
