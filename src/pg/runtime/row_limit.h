#pragma once

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

inline constexpr uint64_t kAllRows = UINT64_MAX;

// The most rows that the query will read from this call of a set-returning function.
uint64_t row_limit(FunctionCallInfo info);

}  // namespace roadnet::pg
