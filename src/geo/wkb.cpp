#include "geo/wkb.h"

#include <bit>
#include <cmath>

#include "base/error.h"

namespace roadnet {
namespace {

enum WkbType : uint32_t { kPoint = 1, kLineString, kPolygon, kMultiPoint, kMultiLineString, kMultiPolygon };
constexpr uint32_t kHasSrid = 0x20000000;

template <class T>
T take(Bytes& wkb) {
  if (wkb.size() < sizeof(T)) throw std::length_error("WKB is cut short");
  const T value = load<T>(wkb.data());
  wkb = wkb.subspan(sizeof(T));
  return value;
}

void append_parts(Bytes& wkb, std::vector<Points>& parts) {
  take<uint8_t>(wkb);
  const auto type = take<uint32_t>(wkb);
  if (type == kMultiPoint || type == kMultiLineString) {
    for (auto count = take<uint32_t>(wkb); count > 0; --count) append_parts(wkb, parts);
    return;
  }
  if (type != kPoint && type != kLineString) {
    throw Error(sqlstate::kWrongType, "a geometry is neither a point nor a line",
                "Edges must be lines and locations points; ST_PointOnSurface gives a point for an area.");
  }
  Points points;
  for (uint32_t count = type == kPoint ? 1 : take<uint32_t>(wkb); count > 0; --count) {
    if (const auto point = take<Point>(wkb); std::isfinite(point.x) && std::isfinite(point.y))
      points.push_back(point);
  }
  if (!points.empty()) parts.push_back(std::move(points));
}

void put_type(ByteWriter& out, uint32_t type) {
  out.put<uint8_t>(std::endian::native == std::endian::little ? 1 : 0);
  out.put(type);
}

}  // namespace

std::vector<Points> read_wkb_parts(Bytes wkb) {
  std::vector<Points> parts;
  append_parts(wkb, parts);
  return parts;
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
