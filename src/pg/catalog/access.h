// Chunks are read beneath PostgreSQL's checks, so the rights on the edge table are checked here.
#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Whether the current role could read every row of the columns in use.
bool may_read(const Definition& definition);
void require_reader(const Definition& definition);
void require_reader(const Definition& definition, const Input& input);

void require_owner(Oid relation, const std::string& what);

}  // namespace roadnet::pg
