// HiTi cells on other servers.
#pragma once

#include "index/hiti/remote_query.h"
#include "index/index_type.h"

namespace roadnet {

inline constexpr Method kHitiMethod = "hiti";
inline constexpr Method kHitiConcurrentMethod = "hiti_concurrent";
inline constexpr Method kHitiParallelMethod = "hiti_parallel";

void distribute(WritableNetwork& stores, std::vector<std::string> servers, uint32_t replicas);
// After the cells were rebuilt. It goes on without a server that fails, if every cell keeps a copy.
void redistribute(WritableNetwork& stores, const hiti::Placement& before, bool same_cells);
// Has the servers drop their cells once the transaction commits.
void release_before_drop(NetworkStores& stores, hiti::WritableServers& servers);
// False if it was not distributed. The servers need not be there.
bool undistribute(WritableNetwork& stores);

std::optional<hiti::Placement> placement_of(const hiti::Stored& stored);
// `method` is one of the two that ask servers.
std::unique_ptr<hiti::RemoteQuery> remote_query(Network& network, Method method,
                                                const hiti::Placement& placement, hiti::Servers& servers);

}  // namespace roadnet
