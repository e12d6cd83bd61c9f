#pragma once

#include "geo/box.h"
#include "pg/runtime/relation.h"

namespace roadnet::pg {

// Whether it is a GiST index of PostGIS's two-dimensional boxes alone.
bool is_box_index(Relation index);

// Visits the rows whose boxes are within `reach` of `box`, the nearest first. The visits may lower `reach`. A
// unit of x and of y counts as `scale`. The rows may be dead.
void visit_boxes(Relation index, Snapshot snapshot, const Box& box, Point scale, const double& reach,
                 const std::function<void(ItemPointerData)>& visit);
// The same for any measure of the distance to a box. Boxes at an infinite one are passed over.
void visit_boxes(Relation index, Snapshot snapshot, const std::function<double(const Box&)>& distance,
                 const double& reach, const std::function<void(ItemPointerData)>& visit);

}  // namespace roadnet::pg
