#include "pg/catalog/edge_reader.h"
#include "pg/gis/geometry_values.h"
#include "pg/gis/line_source.h"

namespace roadnet::pg {
namespace {

class QueriedLines : public LineSource {
 public:
  explicit QueriedLines(const Definition& definition)
      : definition_(definition), column_("e." + definition.quoted_column(Role::kGeometry)) {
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

  void visit_all(const LineVisitor& visit) override {
    run(select_ + from_, {}, [&](SqlRow row) { decode(row, visit); });
  }

  void visit_ids(std::span<const EdgeId> ids, const LineVisitor& visit) override {
    run(concat(select_, from_, " AND ", id_filter_sql(definition_, "$1")), std::array{int8_array(ids)},
        [&](SqlRow row) { decode(row, visit); });
  }

  void visit_box(Point low, Point high, const LineVisitor& visit) override {
    run(concat(select_, from_, " AND ", geometry_sql(definition_), " OPERATOR(", gis_, "&&) $1"),
        std::array{Parameter{geometry_type_, make_geometry(std::array{low, high}, srid_)}},
        [&](SqlRow row) { decode(row, visit); });
  }

  void visit_near(Point centre, Point scale, const double& reach, const LineVisitor& visit) override {
    // The operator gives metres on a sphere for a geography, and otherwise the SRID's units.
    const double metres = is_geography_ ? 0.99 : std::min(scale.x, scale.y);
    const std::string query =
        concat(select_, ", ", column_, " OPERATOR(", gis_, "<->) $1",
               is_geography_ ? "::" + gis_ + "geography" : "", from_, " ORDER BY 5 LIMIT ");
    for (size_t limit = 8;; limit *= 4) {
      size_t rows = 0;
      double furthest = 0;
      run(query + std::to_string(limit),
          std::array{Parameter{geometry_type_, make_geometry({&centre, 1}, srid_)}}, [&](SqlRow row) {
            ++rows;
            furthest = row.is_null(4) ? kInfinity : metres * DatumGetFloat8(row[4]);
            if (!(furthest > reach)) decode(row, visit);
          });
      if (rows < limit || furthest > reach) return;
    }
  }

 private:
  static void run(const std::string& query, std::span<const Parameter> parameters,
                  const std::function<void(SqlRow)>& visit) {
    const RunAs caller(GetUserId());
    for_each_row(query, parameters, visit, Plan::kKeep);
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

std::unique_ptr<LineSource> lines_by_query(const Definition& definition) {
  return std::make_unique<QueriedLines>(definition);
}

}  // namespace roadnet::pg
