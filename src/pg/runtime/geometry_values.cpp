#include "pg/runtime/geometry_values.h"

#include <cmath>
#include <map>

#include "geo/line_parts.h"
#include "geo/wkb.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <parser/parse_func.h>
}

namespace roadnet::pg {
namespace {

enum Kind : uint32_t { kPoint = 1, kLine = 2, kMultiPoint = 4, kMultiLine = 5 };
enum Flag : uint8_t {
  kZ = 1,
  kM = 2,
  kBox = 4,
  kGeodetic = 8,
  kExtended = 0x10,
  kVersion2 = 0x40,
  kLaterVersion = 0x80
};

// The functions of one installation of PostGIS.
struct Postgis {
  Oid geometry = InvalidOid;
  FmgrInfo receive{};
  FmgrInfo transform{};
  FmgrInfo curve_to_line{};
  std::map<int32_t, bool> in_degrees;
};

Postgis& postgis() {
  static Postgis known;
  const Oid geometry = postgis_type("geometry");
  if (known.geometry == geometry) return known;
  known = {};
  const std::string schema = postgis_schema_name();
  call([&] {
    const auto find = [&](const char* name, std::initializer_list<Oid> types, FmgrInfo& info) {
      List* names = lappend(lappend(NIL, makeString(pstrdup(schema.c_str()))), makeString(pstrdup(name)));
      fmgr_info_cxt(LookupFuncName(names, static_cast<int>(types.size()), types.begin(), false), &info,
                    TopMemoryContext);
    };
    find("geometry_recv", {INTERNALOID}, known.receive);
    find("st_transform", {geometry, INT4OID}, known.transform);
    find("st_curvetoline", {geometry, FLOAT8OID, INT4OID, INT4OID}, known.curve_to_line);
  });
  known.geometry = geometry;
  return known;
}

// The stored form, which PostGIS keeps readable from release to release: the SRID, flags, an optional box,
// and then each geometry as its kind, a count and its points or members.
class StoredGeometry {
 public:
  explicit StoredGeometry(Datum value) {
    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(value));
    if (VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored))
      stored = copy_ = call([&] { return pg_detoast_datum(stored); });
    rest_ = {reinterpret_cast<const std::byte*>(VARDATA_ANY(stored)), VARSIZE_ANY_EXHDR(stored)};
    const auto head = load<std::array<uint8_t, 4>>(take(4));
    srid_ = (head[0] & 0x1F) << 16 | head[1] << 8 | head[2];
    const uint8_t flags = head[3];
    if ((flags & kLaterVersion) != 0)
      throw Error(sqlstate::kNotSupported, "a geometry is in a format of PostGIS that roadnet does not know",
                  "Upgrade roadnet.");
    dimensions_ = 2 + ((flags & kZ) != 0 ? 1 : 0) + ((flags & kM) != 0 ? 1 : 0);
    has_measures_ = (flags & kM) != 0;
    if ((flags & kVersion2) != 0 && (flags & kExtended) != 0) take(sizeof(uint64_t));
    if ((flags & kBox) != 0) take(2 * sizeof(float) * ((flags & kGeodetic) != 0 ? 3 : dimensions_));
    kind_ = load<uint32_t>(take(sizeof(uint32_t)));
  }
  StoredGeometry(const StoredGeometry&) = delete;
  StoredGeometry& operator=(const StoredGeometry&) = delete;
  ~StoredGeometry() {
    if (copy_ != nullptr) pfree(copy_);
  }

  int32_t srid() const { return srid_; }
  uint32_t kind() const { return kind_; }
  bool is_plain() const {
    return kind_ == kPoint || kind_ == kLine || kind_ == kMultiPoint || kind_ == kMultiLine;
  }

  void read(Points& points) {
    points.clear();
    if (kind_ == kPoint || kind_ == kLine) return append(points);
    std::vector<Shape> parts;
    for (auto members = load<uint32_t>(take(sizeof(uint32_t))); members > 0; --members) {
      take(sizeof(uint32_t));
      append(points);
      if (kind_ == kMultiLine && !points.empty()) {
        parts.push_back({points, points});
        points.clear();
      }
    }
    if (kind_ == kMultiLine) points = join_parts(std::move(parts)).drawn;
  }

  // Keeps every point in its place, also one that is not finite.
  void read_measured(Points& points, std::vector<double>& measures) {
    const double nothing = std::nan("");
    const size_t stride = dimensions_ * sizeof(double);
    const bool has_members = kind_ == kMultiPoint || kind_ == kMultiLine;
    for (uint32_t members = has_members ? load<uint32_t>(take(sizeof(uint32_t))) : 1; members > 0;
         --members) {
      if (has_members) take(sizeof(uint32_t));
      const auto count = load<uint32_t>(take(sizeof(uint32_t)));
      for (uint32_t i = 0; i < count; ++i) {
        const std::byte* numbers = take(stride);
        points.push_back(load<Point>(numbers));
        measures.push_back(has_measures_ ? load<double>(numbers + stride - sizeof(double)) : nothing);
      }
      if (count > 0 || kind_ != kMultiPoint) continue;
      points.push_back({nothing, nothing});
      measures.push_back(nothing);
    }
  }

 private:
  const std::byte* take(size_t bytes) {
    if (bytes > rest_.size())
      throw Error(sqlstate::kDamaged, "a geometry is cut short", "Restore its row from a backup.");
    return std::exchange(rest_, rest_.subspan(bytes)).data();
  }

  void append(Points& points) {
    const size_t count = load<uint32_t>(take(sizeof(uint32_t)));
    const size_t stride = dimensions_ * sizeof(double);
    const std::byte* numbers = take(count * stride);
    for (size_t i = 0; i < count; ++i) {
      if (const auto point = load<Point>(numbers + i * stride);
          std::isfinite(point.x) && std::isfinite(point.y))
        points.push_back(point);
    }
  }

  varlena* copy_ = nullptr;
  Bytes rest_;
  int32_t srid_ = 0;
  uint32_t kind_ = 0;
  size_t dimensions_ = 2;
  bool has_measures_ = false;
};

[[noreturn]] void throw_wrong_kind() {
  throw Error(sqlstate::kWrongType, "a geometry is neither a point nor a line",
              "Edges must be lines and locations points; ST_PointOnSurface gives a point for an area.");
}

}  // namespace

int32_t read_line(Datum geometry, Points& points) {
  if (StoredGeometry stored(geometry); stored.is_plain()) {
    stored.read(points);
    return stored.srid();
  }
  FmgrInfo* curve_to_line = &postgis().curve_to_line;
  StoredGeometry straight(call([&] {
    return FunctionCall4(curve_to_line, geometry, Float8GetDatum(32), Int32GetDatum(0), Int32GetDatum(0));
  }));
  if (!straight.is_plain()) throw_wrong_kind();
  straight.read(points);
  return straight.srid();
}

int32_t read_points(Datum geometry, Points& points) {
  StoredGeometry stored(geometry);
  if (!stored.is_plain()) throw_wrong_kind();
  const bool is_points = stored.kind() == kPoint || stored.kind() == kMultiPoint;
  std::vector<double> measures;
  is_points ? stored.read(points) : stored.read_measured(points, measures);  // which joins no parts
  if (is_points || points.empty()) return stored.srid();
  throw Error(sqlstate::kWrongType, "a location is not a single point",
              "ST_PointOnSurface gives a point for any geometry.");
}

int32_t read_track(Datum geometry, Points& points, std::vector<double>& measures) {
  StoredGeometry stored(geometry);
  if (!stored.is_plain()) {
    throw Error(sqlstate::kWrongType, "a track is neither a line nor a MultiPoint",
                "ST_Points gives the points of any geometry, in order.");
  }
  stored.read_measured(points, measures);
  return stored.srid();
}

Datum make_geometry(std::span<const Point> points, int32_t srid) {
  std::vector<std::byte> wkb = write_wkb(points, srid);
  const auto size = static_cast<int>(wkb.size());
  if (wkb.size() > MaxAllocSize)
    throw Error(sqlstate::kLimitExceeded, "a line has too many points", "Ask for it in parts.");
  FmgrInfo* receive = &postgis().receive;
  return call([&] {
    StringInfoData bytes{reinterpret_cast<char*>(wkb.data()), size, size, 0};
    return FunctionCall3(receive, PointerGetDatum(&bytes), ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
  });
}

Points transformed(std::span<const Point> points, int32_t from_srid, int32_t to_srid) {
  Points result;
  if (points.empty()) return result;
  const Datum given = make_geometry(points, from_srid);
  FmgrInfo* transform = &postgis().transform;
  const Datum moved = call([&] { return FunctionCall2(transform, given, Int32GetDatum(to_srid)); });
  read_line(moved, result);
  if (moved != given) pfree(DatumGetPointer(moved));
  pfree(DatumGetPointer(given));
  return result.size() == points.size() ? result : Points();
}

Points transformed_if_possible(std::span<const Point> points, int32_t from_srid, int32_t to_srid) {
  try {
    return transformed(points, from_srid, to_srid);
  } catch (const PostgresError& error) {
    // PostGIS raises this when PROJ refuses a coordinate, and holds nothing then that an abort must release.
    if (error.data->sqlerrcode != ERRCODE_INTERNAL_ERROR ||
        !std::string_view(error.data->message).starts_with("transform: "))
      throw;
    aborting = false;
    FreeErrorData(error.data);
    return {};
  }
}

bool is_in_degrees(int32_t srid) {
  if (srid == 0 || srid == kLonLat) return srid == kLonLat;
  std::map<int32_t, bool>& known = postgis().in_degrees;
  if (const auto found = known.find(srid); found != known.end()) return found->second;
  const RunAs caller(GetUserId());
  // The short form does not tell grads or radians from degrees.
  for_each_row(concat("SELECT proj4text LIKE '%+proj=longlat%' AND proj4text NOT LIKE '%+axis=%' AND ",
                      "coalesce(srtext, '') !~* 'UNIT *[[(] *\"(?!degree|metre|meter)' FROM ",
                      postgis_prefix(), "spatial_ref_sys WHERE srid = ", srid),
               {}, [&](SqlRow row) { known[srid] = !row.is_null(0) && DatumGetBool(row[0]); });
  return known.contains(srid) && known[srid];
}

}  // namespace roadnet::pg
