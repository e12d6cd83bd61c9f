#include <cmath>
#include <map>

#include "geo/sphere.h"
#include "pg/catalog/edge_reader.h"
#include "pg/gis/line_source.h"
#include "pg/runtime/geometry_values.h"

extern "C" {
#include <executor/instrument.h>
}

namespace roadnet::pg {
namespace {

constexpr size_t kMostRowsInCell = 32;

int64_t pages_read() { return pgBufferUsage.shared_blks_hit + pgBufferUsage.shared_blks_read; }

// A vast range is halved by its digits, or it would take a thousand steps to come down to a map.
double middle(double low, double high) {
  return high - low < 1e7 ? low / 2 + high / 2 : std::sinh(std::asinh(low) / 2 + std::asinh(high) / 2);
}

class QueriedLines : public LineSource {
 public:
  QueriedLines(const Definition& definition, uint64_t rows)
      : definition_(definition), rows_(rows), column_("e." + definition.quoted_column(Role::kGeometry)) {
    select_ = "SELECT ";
    for (const Role role : {Role::kId, Role::kSource, Role::kTarget}) {
      types_.push_back(column_of(definition.edges, definition.column(role)).type);
      select_ += concat("e.", definition.quoted_column(role), ", ");
    }
    select_ += geometry_sql(definition);
    from_ = concat(" FROM ", qualified_name(definition.edges), " e WHERE ", column_, " IS NOT NULL");
    is_geography_ = column_of(definition.edges, definition.column(Role::kGeometry)).type != geometry_type_;
    run(concat("SELECT ", gis_, "ST_SRID(", geometry_sql(definition), ")", from_, " LIMIT 1"), {},
        [&](SqlRow row) { srid_ = DatumGetInt32(row[0]); });
  }

  int32_t srid() override { return srid_; }
  bool is_direct() const override { return false; }
  bool is_geography() const override { return is_geography_; }

  void visit_all(const LineVisitor& visit) override {
    run(select_ + from_, {}, [&](SqlRow row) { decode(row, visit); });
  }

  void visit_ids(std::span<const EdgeId> ids, const LineVisitor& visit) override {
    run(concat(select_, from_, " AND ", id_filter_sql(definition_, "$1")), std::array{int8_array(ids)},
        [&](SqlRow row) { decode(row, visit); });
  }

  void visit_box(Point low, Point high, const LineVisitor& visit) override {
    run(select_ + from_ + box_filter(), std::array{geometry({low, high})},
        [&](SqlRow row) { decode(row, visit); });
  }

  void visit_near(Point centre, Point scale, const double& reach, const LineVisitor& visit) override {
    // The operator gives metres on a sphere for a geography, and otherwise the SRID's units.
    const double metres = is_geography_ ? 0.99 : std::min(scale.x, scale.y);
    // Far off, a geography's index ranks so loosely that the nearest row takes reading most of them.
    const std::string query = concat(select_, ", ", column_, " OPERATOR(", gis_, "<->) $1",
                                     is_geography_ ? "::" + gis_ + "geography" : "", from_,
                                     is_geography_ ? disc_filter() : "", " ORDER BY 5 LIMIT ");
    for (size_t limit = 8;; limit *= 4) {
      size_t rows = 0;
      double furthest = 0;
      run(query + std::to_string(limit), std::array{geometry({centre}), length(reach / metres)},
          [&](SqlRow row) {
            ++rows;
            furthest = row.is_null(4) ? kInfinity : metres * DatumGetFloat8(row[4]);
            if (!(furthest > reach)) decode(row, visit);
          });
      if (rows < limit || furthest > reach) return;
    }
  }

  // An index can only be asked for boxes. So this quarters the nearest cell until it has few rows.
  void visit_ranked(const Box& within, const BoxBound& bound, const double& reach,
                    const LineVisitor& visit) override {
    const std::string query = select_ + from_ + (is_geography_ ? disc_filter() : box_filter());
    const int64_t most_pages = pages_read() + static_cast<int64_t>(rows_ / 4);
    std::multimap<double, Box> cells{{0, is_geography_ ? Box{{-180, -90}, {180, 90}} : within}};
    while (!cells.empty() && cells.begin()->first <= reach) {
      // Without an index, each query reads the table.
      if (pages_read() >= most_pages) return visit_all(visit);
      const Box cell = cells.extract(cells.begin()).mapped();
      const std::array parameters = parameters_for(cell);
      size_t rows = 0;
      run(concat("SELECT", query.substr(select_.size()), " LIMIT ", kMostRowsInCell + 1), parameters,
          [&](SqlRow) { ++rows; });
      const Point cut{middle(cell.low.x, cell.high.x), middle(cell.low.y, cell.high.y)};
      if (rows <= kMostRowsInCell || cut == cell.low || cut == cell.high) {
        if (rows > 0) run(query, parameters, [&](SqlRow row) { decode(row, visit); });
        continue;
      }
      const std::array corners = cell.corners();
      for (const Point& corner : corners) {
        if (&*std::ranges::find(corners, corner) != &corner) continue;  // the cell has no width or no height
        const Box quarter = box_of(std::array{corner, cut});
        if (const double least = bound(quarter); least < kInfinity) cells.emplace(least, quarter);
      }
    }
  }

 private:
  std::string box_filter() const {
    return concat(" AND ", geometry_sql(definition_), " OPERATOR(", gis_, "&&) $1");
  }
  // ST_DWithin is this and an exact test, which could read the whole table to find nothing.
  std::string disc_filter() const {
    return concat(" AND ", column_, " OPERATOR(", gis_, "&&) ", gis_, "_ST_Expand($1::", gis_,
                  "geography, $2)");
  }
  Parameter geometry(const Points& points) const { return {geometry_type_, make_geometry(points, srid_)}; }
  static Parameter length(double metres) { return {FLOAT8OID, Float8GetDatum(std::min(metres, 1e8))}; }

  std::array<Parameter, 2> parameters_for(const Box& cell) const {
    if (!is_geography_) return {geometry({cell.low, cell.high}), length(0)};
    double radius = cell.high.x - cell.low.x > 180 ? kInfinity : 0;
    for (const Point corner : cell.corners())
      radius = std::max(radius, sphere_distance(cell.centre(), corner));
    return {geometry({cell.centre()}), length(1.01 * radius)};
  }

  static void run(const std::string& query, std::span<const Parameter> parameters,
                  const std::function<void(SqlRow)>& visit) {
    const RunAs caller(GetUserId());
    for_each_row(query, parameters, visit, Planning::kKeep);
  }

  void decode(SqlRow row, const LineVisitor& visit) const {
    const auto whole = [&](int column) {
      return row.is_null(column) ? std::nullopt : whole_number(row[column], types_[column]);
    };
    const auto id = whole(0);
    const auto source = whole(1);
    const auto target = whole(2);
    Points points;
    if (!row.is_null(3)) read_line(row[3], points);
    if (id && source && target && !points.empty()) visit({*id, *source, *target, points});
  }

  const Definition& definition_;
  uint64_t rows_;
  std::string gis_ = postgis_prefix();
  Oid geometry_type_ = postgis_type("geometry");
  std::string column_;
  std::string select_;
  std::string from_;
  std::vector<Oid> types_;
  bool is_geography_ = false;
  int32_t srid_ = 0;
};

}  // namespace

std::unique_ptr<LineSource> lines_by_query(const Definition& definition, uint64_t rows) {
  return std::make_unique<QueriedLines>(definition, rows);
}

}  // namespace roadnet::pg
