// Where the lines of a network's edges come from: its edge table, under the caller's snapshot and rights.
#pragma once

#include "geo/box.h"
#include "geo/polyline.h"
#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Valid during the visit. A row with no line, or with no id or end, is never visited.
struct LineRow {
  EdgeId id;
  VertexId source;
  VertexId target;
  std::span<const Point> drawn;  // in the network's SRID, possibly from the target to the source
};

using LineVisitor = std::function<void(const LineRow&)>;
// No more than the distance of anything in the box; infinite if nothing there matters.
using BoxBound = std::function<double(const Box&)>;

class LineSource {
 public:
  virtual ~LineSource() = default;

  // 0 if there is no line.
  virtual int32_t srid() = 0;
  // Whether asking for one line at a time costs little more than asking for many.
  virtual bool is_direct() const = 0;
  virtual bool is_geography() const = 0;

  // All in any order. `ids` has no repeats, and a box stands for the lines whose own boxes meet it.
  virtual void visit_all(const LineVisitor& visit) = 0;
  virtual void visit_ids(std::span<const EdgeId> ids, const LineVisitor& visit) = 0;
  virtual void visit_box(Point low, Point high, const LineVisitor& visit) = 0;
  // Visits at least the lines within `reach`, which the visits may lower, roughly from the nearest on. It
  // counts a unit of x and of y as `scale` metres.
  virtual void visit_near(Point centre, Point scale, const double& reach, const LineVisitor& visit) = 0;
  // The same for any measure of distance, which is slower. Only what lies `within` a box matters.
  virtual void visit_ranked(const Box& within, const BoxBound& bound, const double& reach,
                            const LineVisitor& visit) = 0;
};

// Through the executor, for any table or view.
std::unique_ptr<LineSource> lines_by_query(const Definition& definition, uint64_t rows);
// Straight from the pages of a plain table and its indexes; null if it is not one, or lacks them.
std::unique_ptr<LineSource> lines_from_pages(const Definition& definition);

}  // namespace roadnet::pg
