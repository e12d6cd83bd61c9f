#pragma once

#include "pg/lines/line_table.h"

namespace roadnet::pg {

struct NewTable {
  std::string schema;
  std::string name;

  // In the current schema, unless it names another.
  static NewTable named(const std::string& given);
  std::string qualified() const { return quoted_name(schema) + "." + quoted_name(name); }
  // InvalidOid if it does not exist.
  Oid find() const;
};

// Makes the table of edges and its indexes, and a table of turns beside it if the lines have any rules.
void write_edges(const NewTable& edges, const LineOptions& options, const LineColumns& columns,
                 LineTable& table);

}  // namespace roadnet::pg
