#pragma once

#include "pg/lines/options.h"

namespace roadnet::pg {

// Returns the new table.
Oid create_edges(const LineOptions& options, const std::string& edges_table);

}  // namespace roadnet::pg
