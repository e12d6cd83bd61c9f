// Calls of roadnet_data.serve_cells on other servers, through libpq and all in flight together. Connections
// last as long as the session, and hold no transaction open.
#pragma once

#include "index/hiti/servers.h"
#include "pg/remote/login.h"

namespace roadnet::pg {

struct RemoteCall {
  hiti::Call* call;
  Login login;
  std::string shard;  // the name under which that server keeps the cells
  hiti::Operation operation;
};

// Needs no catalog, and raises no PostgreSQL error but for a cancel. That closes the connections, which ends
// the remote searches.
void run_remote_calls(std::span<const RemoteCall> calls);

}  // namespace roadnet::pg
