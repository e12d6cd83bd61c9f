#include "pg/lines/line_table.h"

#include <cmath>

#include "base/monitor.h"
#include "base/text.h"
#include "geo/wkb.h"
#include "lines/osm_columns.h"
#include "pg/lines/overture.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/sql.h"
#include "profile/speed.h"
#include "profile/values.h"

namespace roadnet::pg {
namespace {

constexpr size_t kMostOddSpeeds = 10;
// With the arrays that are sorted beside the points, and a copy while points are put in.
constexpr uint64_t kBytesPerPoint = 100;

std::vector<RowStore::Field> fields_of(const LineOptions& options, const LineColumns& columns) {
  std::vector<RowStore::Field> fields;
  for (const Column* column : columns.attributes) {
    RowStore::Field& field = fields.emplace_back(RowStore::Field{concat("a", column->number), InvalidOid});
    call([&] {
      get_atttypetypmodcoll(options.lines, column->number, &field.type, &field.modifier, &field.collation);
    });
  }
  if (options.profile) fields.push_back({"tags", JSONBOID});
  return fields;
}

class Reading {
 public:
  Reading(const LineOptions& options, const LineColumns& columns, const DirectionCodes& meanings,
          LineTable& table)
      : options_(options),
        columns_(columns),
        meanings_(meanings),
        table_(table),
        profile_(options.profile.value_or(Mode::kCar)) {
    for (const Column* column : columns.attributes) select(name_of(*column));
    const std::string gis = postgis_prefix();
    srid_ = select(gis + "ST_SRID(g.line)");
    drawn_ = select(wkb_sql("g.line"));
    measured_ = select(concat("CASE WHEN ", gis, "ST_SRID(g.line) NOT IN (0, ", kLonLat, ") THEN ",
                              wkb_sql(concat(gis, "ST_Transform(g.line, ", kLonLat, ")")), " END"));
    for (const Column* column : {columns.oneway, columns.speed, columns.level, columns.source, columns.target,
                                 columns.feature_class, columns.tag_list})
      select_text(column);
    for (const auto& [column, key] : columns.tags) select_text(column);
    for (const Column* column : {columns.cost, columns.reverse_cost}) {
      if (column != nullptr)
        cost_places_.push_back(select(concat("nullif(btrim(", name_of(*column), "::text), '')::float8")));
    }
    if (!columns.is_overture()) return;
    for (const char* name : {"id", "subtype", "class", "subclass"}) select_text(columns.table.find(name));
    for (const char* name : OvertureSegment::kJsonColumns) select_text(columns.find(name), true);
  }

  void run() {
    const std::string gis = postgis_prefix();
    const std::string lines = concat(gis, "ST_CollectionExtract(", gis, "ST_CurveToLine(",
                                     name_of(*columns_.geometry), "::", gis, "geometry), 2)");
    for_each_row(concat("SELECT ", joined(selected_), " FROM ", qualified_name(options_.lines),
                        " l LEFT JOIN LATERAL (SELECT line FROM ", lines, " line WHERE ", gis,
                        "ST_Length(line) < 'Infinity' OFFSET 0) g ON true"),
                 {}, [&](SqlRow row) {
                   row_ = row;
                   read_row();
                   ++table_.counts.rows;
                 });
  }

 private:
  static std::string name_of(const Column& column) { return "l." + quoted_name(column.name); }

  int select(std::string expression) {
    selected_.push_back(std::move(expression));
    return static_cast<int>(selected_.size()) - 1;
  }

  void select_text(const Column* column, bool as_json = false) {
    if (column == nullptr || text_places_.contains(column)) return;
    text_places_[column] = select(as_json ? json_text_sql(*column) : name_of(*column) + "::text");
  }

  std::string_view text(const Column* column) const {
    return column == nullptr ? std::string_view() : trimmed(row_.text(text_places_.at(column)));
  }

  void take_srid(int32_t srid) {
    if (has_srid_ && srid != table_.srid) {
      throw Error(sqlstate::kInvalidParameter,
                  concat("the lines have several SRIDs: ", table_.srid, " and ", srid),
                  "Bring them into one with ST_Transform.");
    }
    has_srid_ = true;
    table_.srid = srid;
    table_.lines.ruler = {srid != 0};
  }

  std::vector<Shape> shapes() {
    std::vector<Shape> result;
    const std::vector<Points> drawn =
        row_.is_null(drawn_) ? std::vector<Points>() : read_wkb_parts(row_.bytes(drawn_));
    const std::vector<Points> measured =
        row_.is_null(measured_) ? drawn : read_wkb_parts(row_.bytes(measured_));
    if (drawn.empty()) ++table_.counts.skipped;
    for (size_t part = 0; part < drawn.size(); ++part) {
      Shape shape;
      for (size_t i = 0; drawn.size() == measured.size() && drawn[part].size() == measured[part].size() &&
                         i < drawn[part].size();
           ++i) {
        if (i == 0 || drawn[part][i] != drawn[part][i - 1])
          shape.push_back({drawn[part][i], measured[part][i]});
      }
      // Between two nodes, even a line of no length joins them.
      if (shape.size() == 1 && text(columns_.source) != text(columns_.target)) shape.push_back(shape[0]);
      if (shape.size() < 2) {
        ++table_.counts.skipped;
        continue;
      }
      take_srid(DatumGetInt32(row_[srid_]));
      if (table_.srid != 0 && std::abs(shape.measured[0].y) > 90) {
        throw Error(sqlstate::kInvalidParameter,
                    concat("a line in SRID ", table_.srid, " lies at latitude ", shape.measured[0].y),
                    "Give the lines their true SRID with UpdateGeometrySRID.");
      }
      result.push_back(std::move(shape));
    }
    if (result.size() > 1 && (columns_.source != nullptr || columns_.is_overture()))
      return {join_parts(std::move(result))};
    return result;
  }

  [[noreturn]] void refuse_cut_short(const char* what, const Column& column, const char* remedy) const {
    throw Error(sqlstate::kInvalidParameter,
                concat("the ", what, " in column \"", column.name, "\" are cut short or malformed"),
                concat("A shapefile keeps 254 characters of them. ", remedy),
                concat("One row has: ", text(&column)));
  }

  Tags listed_tags() const {
    const std::string_view list = text(columns_.tag_list);
    if (Tags tags; read_hstore(list, tags)) return tags;
    if (const std::optional<Json> json = Json::parse(list)) return tags_of(*json);
    refuse_cut_short("tags", *columns_.tag_list,
                     "Load the OpenStreetMap file itself, or use roadnet-import.");
  }

  Json overture_json(const Column* column) const {
    if (const std::optional<Json> json = Json::parse(text(column))) return *json;
    refuse_cut_short("JSON values", *column,
                     "Save Overture's segments as GeoJSON or a GeoPackage, and load that.");
  }

  Tags osm_tags() const {
    Tags tags = listed_tags();
    for (const auto& [column, key] : columns_.tags) {
      const std::string_view value = text(column);
      if (value.empty() || (key == "maxspeed" && value == "0")) continue;
      tags.set(key, value == "true" || value == "T"    ? "yes"
                    : value == "false" || value == "F" ? "no"
                                                       : joined(listed_values(value), ";"));
    }
    if (!text(columns_.feature_class).empty()) read_feature_class(text(columns_.feature_class), tags);
    return tags;
  }

  void read_row() {
    if (table_.counts.rows % 4096 == 0) check_interrupts();
    const std::vector<Shape> parts = shapes();
    if (parts.empty()) return;
    if (columns_.is_overture()) return read_segment(parts[0]);
    Tags tags = osm_tags();
    double length = 0;
    for (const Shape& part : parts)
      length += columns_.is_osm() ? table_.lines.ruler.length(part.measured) : 0;
    const std::optional<LineCosts> costs = costs_of(tags, length);
    if (!costs) return;
    for (const Shape& part : parts) {
      if (columns_.source == nullptr) {
        add(part, *costs, tags, kNoJunction, kNoJunction);
      } else {
        const Junction source = table_.nodes.junction(text(columns_.source));
        add(part, *costs, tags, source, table_.nodes.junction(text(columns_.target)));
      }
    }
  }

  void read_segment(const Shape& shape) {
    const auto word = [&](const char* name) { return text(columns_.table.find(name)); };
    const auto json = [&](size_t i) {
      return overture_json(columns_.find(OvertureSegment::kJsonColumns.at(i)));
    };
    const OvertureSegment segment{word("id"), word("subtype"), word("class"), word("subclass"),
                                  json(0),    json(1),         json(2),       json(3),
                                  json(4),    json(5),         json(6)};
    const double length = table_.lines.ruler.length(shape.measured);
    for (auto& [part, source, target, tags] : segment.spans(shape, table_.lines.ruler, table_.nodes)) {
      const std::optional<LineCosts> costs = costs_of(tags, length);
      if (!costs) continue;
      add(part, *costs, tags, source, target);
      table_.segments.emplace_back(segment.id);
    }
    if (!options_.profile) return;
    for (Transition& transition : segment.transitions(*options_.profile, table_.nodes))
      table_.transitions.push_back(std::move(transition));
  }

  // Nothing if the profile has no use for the line. Adds what the named columns say to the tags.
  std::optional<LineCosts> costs_of(Tags& tags, double length) {
    LineCosts costs{static_cast<uint32_t>(table_.counts.rows)};
    const std::string_view code = text(columns_.oneway);
    // Geofabrik writes B wherever there is no tag, and what a class of road implies still holds there.
    const bool has_code = !code.empty() && (columns_.feature_class == nullptr || code != "B");
    const OpenWays coded = has_code ? meanings_.of(code) : OpenWays::kBoth;
    if (has_code)
      tags.set("oneway", std::array{"no", "yes", "-1", "reversible"}.at(static_cast<size_t>(coded)));
    costs.may_be_a_ring = columns_.feature_class != nullptr && options_.profile != Mode::kFoot && !has_code &&
                          has_roundabouts(tags.get("highway"));
    if (options_.profile) {
      if (!text(columns_.speed).empty()) tags.set("maxspeed", speed_text());
      if (tags.has("duration")) tags.set(kWayLengthTag, concat(length));
      return by_profile(costs, tags, length);
    }
    if (columns_.speed != nullptr) costs.forward = costs.backward = travel_seconds(1, speed());
    if (!cost_places_.empty()) {
      costs.forward = cost(cost_places_.front());
      costs.backward = cost(cost_places_.back());
    }
    if (options_.oneway != "") costs.keep_to(tagged_ways(tags));
    if ((columns_.is_osm() || columns_.is_overture()) && !profile_.local_speeds(tags, length).is_open())
      ++table_.counts.not_for_mode;
    return costs;
  }

  std::optional<LineCosts> by_profile(LineCosts costs, Tags& tags, double length) {
    // A row that was merged from ways of several classes is as slow as the slowest.
    const std::string classes(tags.get("highway"));
    std::optional<std::pair<double, std::string_view>> slowest;
    for (const std::string_view name :
         classes.find(';') == std::string::npos ? std::vector<std::string_view>() : list_items(classes)) {
      tags.set("highway", name);
      const Speeds speeds = profile_.local_speeds(tags, length);
      const std::pair rank(std::max(speeds.forward_kmh, speeds.backward_kmh), name);
      slowest = std::min(slowest.value_or(rank), rank);
    }
    if (slowest) tags.set("highway", slowest->second);

    Speeds speeds = profile_.speeds(tags, length);
    costs.is_local = !speeds.is_open();
    if (costs.is_local) speeds = profile_.local_speeds(tags, length);
    if (!speeds.is_open()) {
      ++table_.counts.not_for_mode;
      return std::nullopt;
    }
    costs.forward = travel_seconds(1, speeds.forward_kmh);
    costs.backward = travel_seconds(1, speeds.backward_kmh);
    return costs;
  }

  std::string speed_text() {
    std::string given = joined(listed_values(text(columns_.speed)), ";");
    if (options_.speed_unit) return with_unit(given, *options_.speed_unit);
    if (const auto unit = likely_unit(given, columns_.speed->name)) ++table_.counts.likely_units[*unit];
    return given;
  }

  double speed() {
    if (const std::optional<double> kmh = parse_speed(speed_text())) return *kmh;
    ++table_.counts.without_speed;
    const std::string given = joined(listed_values(text(columns_.speed)), ";");
    if (given.find_first_not_of("0.") != std::string::npos &&
        table_.counts.odd_speeds.size() < kMostOddSpeeds)
      table_.counts.odd_speeds.insert('"' + given + '"');
    return options_.default_speed;
  }

  double cost(int place) {
    if (row_.is_null(place)) ++table_.counts.without_cost;
    const double value = row_.is_null(place) ? -1 : DatumGetFloat8(row_[place]);
    if (std::isnan(value))
      throw Error(sqlstate::kInvalidParameter, "the cost of a line is NaN",
                  "Give it a number; a negative one closes that direction.");
    return std::isinf(value) ? -1 : value;
  }

  uint32_t level() {
    const std::string_view given = text(columns_.level);
    if (given.find_first_not_of("0.") == std::string_view::npos) return 0;
    return levels_.try_emplace(std::string(given), levels_.size() + 1).first->second;
  }

  void add(const Shape& shape, const LineCosts& costs, const Tags& tags, Junction source, Junction target) {
    std::vector<LinePoint>& points = table_.lines.points;
    if (const uint64_t most = std::min<uint64_t>(build_memory() / kBytesPerPoint, INT32_MAX);
        points.size() + shape.size() > most) {
      throw Error(sqlstate::kLimitExceeded, concat("the lines have more than ", most, " points"),
                  concat("Raise roadnet.build_memory; each point takes ", kBytesPerPoint, " bytes of it."));
    }
    table_.lines.add(shape, level());
    points[points.size() - shape.size()].junction = source;
    points.back().junction = target;
    table_.costs.push_back(costs);
    if (options_.row_per_direction) table_.costs.back().keep_to(OpenWays::kForward);
    values_.clear();
    for (int i = 0; i < std::ssize(columns_.attributes); ++i)
      values_.push_back(Value::of(row_[i], row_.is_null(i)));
    if (options_.profile) values_.push_back(Value::of(jsonb_of(tags)));
    table_.attributes.add(values_);
  }

  const LineOptions& options_;
  const LineColumns& columns_;
  const DirectionCodes& meanings_;
  LineTable& table_;
  Profile profile_;
  std::vector<std::string> selected_;
  std::unordered_map<const Column*, int> text_places_;
  std::vector<int> cost_places_;
  int srid_ = 0;
  int drawn_ = 0;
  int measured_ = 0;
  bool has_srid_ = false;
  std::unordered_map<std::string, uint32_t> levels_;
  SqlRow row_{};
  std::vector<Value> values_;
};

}  // namespace

LineTable::LineTable(const LineOptions& options, const LineColumns& columns, const DirectionCodes& codes)
    : fields(fields_of(options, columns)), attributes(fields) {
  Reading(options, columns, codes, *this).run();
}

}  // namespace roadnet::pg
