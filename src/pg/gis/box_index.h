#pragma once

#include "base/point.h"
#include "pg/runtime/relation.h"

namespace roadnet::pg {

// Whether it is a GiST index of PostGIS's two-dimensional boxes alone.
bool is_box_index(Relation index);

// Visits the rows whose boxes are within `reach` of the box from `low` to `high`, the nearest first. The
// visits may lower `reach`. A unit of x and of y counts as `scale`. The rows may be dead.
void visit_boxes(Relation index, Point low, Point high, Point scale, const double& reach,
                 const std::function<void(ItemPointerData)>& visit);

}  // namespace roadnet::pg
