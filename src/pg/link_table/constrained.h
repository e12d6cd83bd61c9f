// Searches of the edge table itself, by the caller's own SQL and with the caller's rights.
#pragma once

#include "layout/table_search.h"
#include "pg/catalog/edge_reader.h"
#include "pg/network/network_tables.h"
#include "pg/runtime/rescannable.h"
#include "turns/turn_graph.h"

namespace roadnet::pg {

struct Constraints {
  std::optional<std::string> condition;
  std::optional<std::string> cost;
  std::optional<std::string> reverse_cost;
  std::optional<std::string> spend;
};

class ConstrainedEdges {
 public:
  ConstrainedEdges(const std::string& network, const Constraints& constraints);

  layout::TableSearch search_from(VertexId start, double budget);
  // Whether some row that the caller sees has this end; if not, it warns.
  bool has_vertex(VertexId id);
  void close() {
    around_->close();
    all_->close();
  }

 private:
  void open_stored();
  void choose_pricing();
  EdgeRow with_own_costs(SqlRow row, EdgeRow edge) const;
  double number(SqlRow row, int place, const char* argument, double if_null, EdgeId edge) const;
  std::string select_sql(const std::string& filter) const;
  bool fetch(VertexId vertex, layout::TableSearch& search);
  void add_row(SqlRow row, std::optional<VertexId> only_from, layout::TableSearch& search);

  Definition definition_;
  std::optional<NetworkTables> tables_;  // for the stored rules and weighing
  std::optional<TurnGraph> graph_;
  Pricing pricing_;
  std::optional<Movements> turns_;
  EdgeDecoder decoder_;
  Constraints sql_;
  std::optional<RescannableQuery> around_;
  std::optional<RescannableQuery> all_;
  bool is_indexed_ = false;  // for a view only the plan can tell
  double lookups_ = 0;
};

}  // namespace roadnet::pg
