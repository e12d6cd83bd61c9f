#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

// The columns that the user named, by Role.
using NamedColumns = std::array<std::optional<std::string>, kRoleCount>;

// Fills in the definition's columns, finding those that are not named, and says which it took.
void detect_columns(Definition& definition, const NamedColumns& named);

}  // namespace roadnet::pg
