// The other server's side: a table of the cells that one coordinator has placed here, owned by the role that
// it came as.
#pragma once

#include "index/hiti/servers.h"
#include "pg/runtime/postgres.h"

namespace roadnet::pg {

inline constexpr const char* kShardPart = "shard";

// `sent_at` is by the coordinator's clock.
hiti::Message serve_cells(const std::string& shard, hiti::Operation operation, Bytes request,
                          int64_t sent_at);

}  // namespace roadnet::pg
