// The other server's side: a table of the cells that one coordinator has placed here, owned by the role that
// it came as.
#pragma once

#include "hiti/servers.h"
#include "pg/postgres.h"

namespace roadnet::pg {

inline constexpr const char* kShardPart = "shard";

hiti::Message serve_cells(const std::string& shard, hiti::Operation operation, Bytes request);

}  // namespace roadnet::pg
