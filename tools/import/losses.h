// What an import does only when asked: lose most of a map, or rows of the user's other tables. Each of these
// throws if it would.
#pragma once

#include "import/replacement.h"

namespace roadnet::import {

// Most of the file's roads may lack their nodes only if `is_loss_allowed`, and never all.
void require_nodes(const Map& map, const std::string& path, bool is_loss_allowed);

// Before the replacements are written. The first is that of the edges, and the others those of turn tables.
void require_most_of_map(Connection& connection, const Map& map, const std::string& postgis,
                         std::span<const Replacement> replacements);
void require_no_references_lost(Connection& connection, const Replacement& replacement);

// After they are written. `own_tables` is an SQL array.
void require_no_rows_changed_elsewhere(Connection& connection, const std::string& own_tables);

}  // namespace roadnet::import
