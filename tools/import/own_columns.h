#pragma once

#include "import/rows.h"

namespace roadnet::import {

// A column with the name of one of the importer's may be the user's, who has renamed or dropped the first. So
// one that is not in its first place is taken only if it is empty, or `is_loss_allowed`, and gets a comment
// by which the next import knows it. Throws otherwise. The table has all the `columns`.
void claim_columns(Connection& connection, const std::string& table, const std::vector<Column>& columns,
                   bool is_loss_allowed);

}  // namespace roadnet::import
