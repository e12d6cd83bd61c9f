#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

Stored Stored::open_any(ChunkStore& shape, ChunkStore& costs) {
  if (format_of(costs) == Header::kJoinedFormat) {
    const auto header = required_header<Header>(costs, Header::kJoinedFormat);
    return {&costs, header, &costs, {Header::kJoinedFormat, CostsHeader::kMixed, header.shape_stamp}};
  }
  const auto costs_header = required_header<CostsHeader>(costs);
  return {&shape, required_header<Header>(shape, Header::kFormat, kShapeHeaderKey), &costs, costs_header};
}

std::optional<Stored> Stored::open(ChunkStore& shape, ChunkStore& costs, const StoredGraph& graph) {
  const Stored stored = open_any(shape, costs);
  if (stored.costs_header.graph_stamp != graph.stamp) return std::nullopt;
  shape.require(stored.header.shape_stamp == graph.header.shape_stamp && stored.fits(graph.header),
                "Its header does not match the graph.");
  return stored;
}

}  // namespace roadnet::hierarchy
