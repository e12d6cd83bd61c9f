#pragma once

#include "index/hiti/tasks.h"

namespace roadnet::hiti {

// Servers in this process, which all read the coordinator's cells and never fail.
class SimulatedServers : public Servers {
 public:
  explicit SimulatedServers(ChunkStore& cells) : cells_(cells) {}

  void exchange(uint64_t /*token*/, Operation /*operation*/, std::span<Call> calls) override {
    for (Call& call : calls) call.reply = run_tasks(cells_, call.request);
  }
  bool has_failed_lately(const std::string& /*server*/) const override { return false; }
  void pass_over(const Error& /*failure*/) override {}
  bool is_superseded() override { return false; }

 private:
  ChunkStore& cells_;
};

}  // namespace roadnet::hiti
