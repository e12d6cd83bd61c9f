#pragma once

#include "pg/lines/options.h"

namespace roadnet::pg {

// The SQL for a column of the table `l` as the text of JSON. A text column is taken to hold that already.
std::string json_text_sql(const Column& column);

// What each column of a table of lines is taken for; null where there is none.
struct LineColumns {
  explicit LineColumns(const LineOptions& options);
  LineColumns(const LineColumns&) = delete;
  LineColumns& operator=(const LineColumns&) = delete;

  bool is_overture() const { return connectors != nullptr; }
  bool is_osm() const { return !is_overture() && has_osm_values; }
  // Also by its name as a shapefile cuts it.
  const Column* find(const std::string& name) const;
  // The names of those that may say which way a line is open.
  std::vector<std::string> likely_directions() const;

  TableColumns table;
  bool has_osm_values = false;
  const Column* geometry = nullptr;
  const Column* oneway = nullptr;
  const Column* speed = nullptr;
  const Column* level = nullptr;
  const Column* cost = nullptr;
  const Column* reverse_cost = nullptr;
  const Column* source = nullptr;
  const Column* target = nullptr;
  const Column* connectors = nullptr;                       // Overture's
  const Column* feature_class = nullptr;                    // Geofabrik's
  const Column* tag_list = nullptr;                         // an hstore or JSON, or the text of one
  std::vector<std::pair<const Column*, std::string>> tags;  // with their keys
  std::vector<const Column*> attributes;
  std::vector<const Column*> totals;  // attributes that are shared among a line's pieces
};

}  // namespace roadnet::pg
