#pragma once

#include "graph/edge.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {

struct StepColumns {
  VertexId start_vid;
  VertexId end_vid;
  VertexId node;
  EdgeId edge;
  Cost cost;
  Cost agg_cost;
};

struct PathRow {
  int32_t seq;
  int32_t path_seq;
  StepColumns step;
};

struct NumberedPathRow {
  int32_t path_id;
  int32_t seq;
  int32_t path_seq;
  StepColumns step;
};

// Gathers the rows of paths, as pgRouting shapes them: a row for each edge, then one for the end.
template <class Row>
class PathRows {
 public:
  explicit PathRows(const pg::Arguments& arguments) : result_(arguments) {}

  // Returns the rows of this path, to be completed by the caller; the last ones stay until finish().
  std::span<Row> add(std::optional<VertexId> start, std::optional<VertexId> end, Path& path) {
    if (path.empty() || !start || !end) return {};
    result_.add_packed(rows_);
    path.push_back({*end, -1, 0});
    rows_.resize(path.size());
    Cost so_far = 0;
    for (size_t i = 0; i < path.size(); ++i) {
      rows_[i].seq = sequence_.next();
      rows_[i].path_seq = static_cast<int32_t>(i + 1);
      rows_[i].step = {*start, *end, path[i].from, path[i].edge, path[i].cost, so_far};
      so_far += path[i].cost;
    }
    return rows_;
  }

  // Calls work(first, end) for parts of `count` pairs, until the query has rows enough.
  template <class Work>
  void in_parts(size_t count, Work work) {
    constexpr uint64_t kRowsOfAPath = 200;
    result_.in_parts(count, kRowsOfAPath, [&](size_t first, size_t end) {
      work(first, end);
      result_.add_packed(rows_);
      rows_.clear();
    });
  }
  bool has_enough() const { return result_.wanted() == 0; }

  std::span<Row> last_rows() { return rows_; }

  Datum finish() {
    result_.add_packed(rows_);
    return pg::Rows::done();
  }

 private:
  pg::Rows result_;
  pg::Sequence sequence_;
  std::vector<Row> rows_;
};

}  // namespace roadnet::api
