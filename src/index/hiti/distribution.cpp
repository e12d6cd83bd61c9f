#include "index/hiti/distribution.h"

#include "index/hiti/concurrent.h"
#include "index/hiti/parallel.h"
#include "index/hiti/shipping.h"

namespace roadnet {
namespace {

// False if it is not distributed.
bool release_cells(ChunkStore* index, hiti::WritableServers& servers) {
  if (index == nullptr) return false;
  const std::optional<hiti::Placement> placement =
      placement_of({index, required_header<hiti::Header>(*index)});
  // A copy of the database leaves the cells of the original alone.
  if (placement && placement->token == servers.own_token()) {
    for (const std::string& server : placement->servers) servers.retain_after_commit({server, {}});
  }
  return placement.has_value();
}

void require_a_copy_of_each(const std::string& network, const hiti::Placement& placement,
                            const hiti::Shipment& shipment) {
  for (size_t shard = 0; shard < placement.shards.size(); ++shard) {
    const std::span<const uint32_t> holders = placement.holders_of(shard);
    if (std::ranges::any_of(holders, [&](uint32_t server) { return !shipment.failures[server]; })) continue;
    if (const std::optional<Error>& failure = shipment.failures[holders.front()]) {
      throw Error(failure->state(), failure->what(),
                  "Bring the server back, or first run " + call_text("undistribute", network),
                  failure->detail());
    }
  }
}

void apply_placement(WritableNetwork& stores, hiti::Placement placement, bool balance, bool insist) {
  Network network(stores);
  hiti::Stored stored = network.require<hiti::Stored>();
  hiti::WritableServers& servers = stores.writable_servers();
  placement.token = servers.own_token();
  placement.shares_upper_cells = true;
  if (balance) placement.balance(hiti::read_directory(stored));
  const hiti::Shipment shipment = hiti::ship(stored, placement, servers, insist);
  require_a_copy_of_each(stores.name(), placement, shipment);
  for (const std::optional<Error>& failure : shipment.failures) {
    if (failure)
      servers.pass_over({failure->state(), failure->what(),
                         "When it is back, run roadnet.distribute again to send it its cells.",
                         failure->detail()});
  }
  placement.write(*stored.store);
  stored.header.placement_stamp = new_stamp() | 1;
  write_header(*stored.store, stored.header);
  stores.publish();
  stores.notice(concat("sent ", shipment.cells_sent, " of the ", shipment.cells_held,
                       " cells that the servers hold for network \"", stores.name(), "\""),
                "");
}

}  // namespace

std::optional<hiti::Placement> placement_of(const hiti::Stored& stored) {
  if (stored.header.placement_stamp == 0) return std::nullopt;
  return hiti::Placement::read(stored);
}

void release_before_drop(NetworkStores& stores, hiti::WritableServers& servers) {
  try {
    release_cells(stores.index(hiti::Stored::kName), servers);
  } catch (const Unreadable&) {
    return;  // a damaged index must not stand in the way of its own removal
  }
}

void distribute(WritableNetwork& stores, std::vector<std::string> servers, uint32_t replicas) {
  std::vector<std::string> distinct = servers;
  sort_without_repeats(distinct);
  if (servers.empty() || distinct.size() < servers.size()) {
    throw Error(sqlstate::kInvalidParameter,
                servers.empty() ? "servers is empty" : "servers names a server twice",
                "List each foreign server once.");
  }
  if (replicas > servers.size()) {
    throw Error(sqlstate::kInvalidParameter,
                concat(replicas, " replicas need as many servers, and there are only ", servers.size()),
                "Give more servers, or fewer replicas.");
  }
  release_cells(stores.index(hiti::Stored::kName), stores.writable_servers());
  apply_placement(stores, {0, std::move(servers), replicas, {}, {}}, true, true);
}

void redistribute(WritableNetwork& stores, const hiti::Placement& before, bool same_cells) {
  apply_placement(stores, before, !same_cells, false);
}

bool undistribute(WritableNetwork& stores) {
  ChunkStore* store = stores.index(hiti::Stored::kName);
  if (!release_cells(store, stores.writable_servers())) return false;
  auto header = required_header<hiti::Header>(*store);
  header.placement_stamp = 0;
  hiti::Placement::erase(*store);
  write_header(*store, header);
  stores.publish();
  return true;
}

std::unique_ptr<hiti::RemoteQuery> remote_query(Network& network, Method method,
                                                const hiti::Placement& placement, hiti::Servers& servers) {
  const hiti::Stored& stored = network.require<hiti::Stored>();
  if (method == kHitiParallelMethod)
    return std::make_unique<hiti::ParallelQuery>(stored, network.graph(), placement, servers);
  return std::make_unique<hiti::ConcurrentQuery>(stored, network.graph(), placement, servers);
}

}  // namespace roadnet
