#pragma once

#include "index/hiti/servers.h"
#include "pg/remote/login.h"

namespace roadnet::pg {

// The servers of one network, reached through one role's user mappings.
class ForeignServers : public hiti::WritableServers {
 public:
  ForeignServers(std::string network, Oid role, std::function<bool()> is_superseded)
      : network_(std::move(network)), role_(role), is_superseded_(std::move(is_superseded)) {}

  void exchange(uint64_t token, hiti::Operation operation, std::span<hiti::Call> calls) override;
  bool has_failed_lately(const std::string& server) const override;
  void pass_over(const Error& failure) override;
  bool is_superseded() override { return is_superseded_(); }
  uint64_t own_token() const override;
  void retain_after_commit(hiti::Call call) override;

 private:
  std::string network_;
  Oid role_;
  std::function<bool()> is_superseded_;
};

// The name under which a server keeps a network's cells.
std::string shard_name(const std::string& network, uint64_t token, const std::string& server);

}  // namespace roadnet::pg
