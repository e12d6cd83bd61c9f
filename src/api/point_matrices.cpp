#include <cmath>

#include "api/entry.h"
#include "api/map_call.h"
#include "pg/gis/edge_lengths.h"
#include "query/point_matrix.h"

namespace roadnet::api {
namespace {

struct MatrixRow {
  int32_t seq;
  int32_t start_index;
  int32_t end_index;
  Cost agg_cost;
};

struct TotalsRow : MatrixRow {
  double length_m;
  double start_offset_m;
  double end_offset_m;
};

std::optional<double> offset_of(const Landing& landing) {
  return landing.stop.places.empty() ? std::nullopt : std::optional(landing.offset);
}

template <class Row>
Datum matrix_of(const pg::Arguments& arguments) {
  constexpr bool kHasTotals = std::is_same_v<Row, TotalsRow>;
  MapCall call(arguments, 3);
  MatrixSide start_side = call.matrix_side(1);
  MatrixSide end_side = call.matrix_side(2);
  const std::vector<MapPoint>& starts = start_side.points;
  const std::vector<MapPoint>& ends = end_side.points;
  pg::Sequence::require_room(starts.size() * ends.size());
  if (!ends.empty() && call.rows.wanted() / ends.size() < starts.size())
    start_side.points.resize(call.rows.wanted() / ends.size() + 1);
  call.rows.keep_in_memory(starts.size() * ends.size());
  Router router(call.reader->network(), kAutoMethod, kHasTotals ? Wanted::kPaths : Wanted::kMatrix);
  pg::EdgeLengths lengths(call.lines);
  const EdgeLength length_of = std::bind_front(&pg::EdgeLengths::measure, &lengths);
  std::vector<Row> packed;  // the rows without a NULL
  point_matrix(
      router, start_side, end_side, kHasTotals ? length_of : EdgeLength(), [&](const PointRow& cells) {
        for (size_t end = 0; end < ends.size(); ++end) {
          Row row{};
          static_cast<MatrixRow&>(row) = {call.sequence.next(), static_cast<int32_t>(cells.start + 1),
                                          static_cast<int32_t>(end + 1),
                                          router.weighing().cost_of(cells.costs[end])};
          const Landing& from = starts[cells.start].landing(cells.moves[end].start);
          const Landing& to = ends[end].landing(cells.moves[end].end);
          if constexpr (kHasTotals)
            std::tie(row.length_m, row.start_offset_m, row.end_offset_m) =
                std::tuple(cells.lengths[end], from.offset, to.offset);
          if (row.agg_cost < kInfinity && (!kHasTotals || !std::isnan(cells.lengths[end]))) {
            packed.push_back(row);
            continue;
          }
          call.rows.add_packed(packed);
          packed.clear();
          const auto cost = row.agg_cost < kInfinity ? std::optional(row.agg_cost) : std::nullopt;
          call.rows.add(
              {row.seq, row.start_index, row.end_index, cost, std::nullopt, offset_of(from), offset_of(to)});
        }
        call.rows.add_packed(packed);
        packed.clear();
      });
  return pg::Rows::done();
}

}  // namespace

ROADNET_FUNCTION(route_matrix) { return matrix_of<MatrixRow>(arguments); }
ROADNET_FUNCTION(route_totals) { return matrix_of<TotalsRow>(arguments); }

}  // namespace roadnet::api
