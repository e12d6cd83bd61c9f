// Where the vertices lie, by the ends of their lines.
#pragma once

#include <span>
#include <vector>

#include "base/point.h"
#include "graph/edge_list.h"

namespace roadnet {

struct LineEnds {
  EdgeEnds vertices;
  Point first;
  Point last;
};

// A line may be drawn against source and target, so both its ends are candidates for both its vertices. The
// point that most of a vertex's lines share wins; among equals, one that is not the place of a neighbour,
// then the drawn order. Each vertex must have a line.
std::vector<Point> vertex_places(std::span<const LineEnds> lines, Vertex vertex_count);

}  // namespace roadnet
