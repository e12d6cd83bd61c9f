#pragma once

#include "hiti/servers.h"
#include "pg/login.h"

namespace roadnet::pg {

class NetworkTables;

// The servers of one network, reached through one role's user mappings.
class ForeignServers : public hiti::WritableServers {
 public:
  ForeignServers(NetworkTables& tables, Oid role) : tables_(tables), role_(role) {}

  void exchange(uint64_t token, hiti::Operation operation, std::span<hiti::Call> calls) override;
  bool has_failed_lately(const std::string& server) const override;
  void pass_over(const Error& failure) override;
  bool is_superseded() override;
  uint64_t own_token() const override;
  void retain_after_commit(hiti::Call call) override;

 private:
  NetworkTables& tables_;
  Oid role_;
};

// The name under which a server keeps a network's cells.
std::string shard_name(const std::string& network, uint64_t token, const std::string& server);

}  // namespace roadnet::pg
