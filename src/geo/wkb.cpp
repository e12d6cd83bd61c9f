#include "geo/wkb.h"

#include <bit>
#include <cmath>

#include "base/error.h"

namespace roadnet {
namespace {

enum WkbType : uint32_t {
  kPoint = 1,
  kLineString,
  kPolygon,
  kMultiPoint,
  kMultiLineString,
  kMultiPolygon,
  kCollection,
  kSurface = 15,
  kTriangles,
  kTriangle
};
constexpr uint32_t kHasSrid = 0x20000000;

template <class T>
T take(Bytes& wkb) {
  if (wkb.size() < sizeof(T)) throw std::length_error("WKB is cut short");
  const T value = load<T>(wkb.data());
  wkb = wkb.subspan(sizeof(T));
  return value;
}

[[noreturn]] void throw_wrong_type() {
  throw Error(sqlstate::kWrongType, "a geometry is neither a point nor a line",
              "Edges must be lines and locations points; ST_PointOnSurface gives a point for an area.");
}

void append_line(Bytes& wkb, uint32_t count, std::vector<Points>& lines) {
  Points points;
  for (uint32_t i = 0; i < count; ++i) {
    if (const auto point = take<Point>(wkb); std::isfinite(point.x) && std::isfinite(point.y))
      points.push_back(point);
  }
  if (!points.empty()) lines.push_back(std::move(points));
}

// Returns its type.
uint32_t append_figure(Bytes& wkb, Figure& figure) {
  take<uint8_t>(wkb);
  const auto type = take<uint32_t>(wkb);
  const uint32_t count = type == kPoint ? 1 : take<uint32_t>(wkb);
  if (type == kPoint || type == kLineString) {
    append_line(wkb, count, figure.lines);
  } else if (type == kPolygon || type == kTriangle) {
    Polygon rings;
    for (uint32_t i = 0; i < count; ++i) append_line(wkb, take<uint32_t>(wkb), rings);
    if (!rings.empty()) figure.polygons.push_back(std::move(rings));
  } else if ((type >= kMultiPoint && type <= kCollection) || type == kSurface || type == kTriangles) {
    for (uint32_t i = 0; i < count; ++i) append_figure(wkb, figure);
  } else {
    throw_wrong_type();
  }
  return type;
}

void put_type(ByteWriter& out, uint32_t type) {
  out.put<uint8_t>(std::endian::native == std::endian::little ? 1 : 0);
  out.put(type);
}

}  // namespace

std::vector<Points> read_wkb_parts(Bytes wkb) {
  Figure figure;
  const uint32_t type = append_figure(wkb, figure);
  if (type != kPoint && type != kLineString && type != kMultiPoint && type != kMultiLineString)
    throw_wrong_type();
  return std::move(figure.lines);
}

Figure read_wkb_figure(Bytes wkb) {
  Figure figure;
  append_figure(wkb, figure);
  return figure;
}

Points read_wkb(Bytes wkb) {
  Points points;
  for (const Points& part : read_wkb_parts(wkb)) points.insert(points.end(), part.begin(), part.end());
  return points;
}

std::vector<std::byte> write_wkb(std::span<const Point> points, int32_t srid) {
  ByteWriter out;
  put_type(out, (points.size() == 1 ? kPoint : kLineString) | kHasSrid);
  out.put(srid);
  if (points.size() != 1) out.put(static_cast<uint32_t>(points.size()));
  out.append(std::as_bytes(points));
  return {out.bytes().begin(), out.bytes().end()};
}

std::vector<std::byte> write_polygons_wkb(std::span<const Polygon> polygons, int32_t srid) {
  ByteWriter out;
  put_type(out, kMultiPolygon | kHasSrid);
  out.put(srid);
  out.put(static_cast<uint32_t>(polygons.size()));
  for (const Polygon& polygon : polygons) {
    put_type(out, kPolygon);
    out.put(static_cast<uint32_t>(polygon.size()));
    for (const Points& ring : polygon) {
      out.put(static_cast<uint32_t>(ring.size()));
      out.put_all(ring);
    }
  }
  return out.release();
}

}  // namespace roadnet
