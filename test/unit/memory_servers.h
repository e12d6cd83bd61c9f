// Servers that each hold only the cells that they were sent.
#pragma once

#include <set>

#include "index/hiti/shipping.h"
#include "index/hiti/tasks.h"
#include "memory_store.h"

namespace roadnet::test {

class MemoryServers : public hiti::WritableServers {
 public:
  void exchange(uint64_t /*token*/, hiti::Operation operation, std::span<hiti::Call> calls) override {
    for (hiti::Call& call : calls) {
      MemoryStore& cells = stores[call.server];
      if (stopped.contains(call.server)) {
        call.failure = Error(sqlstate::kNoConnection, call.server + " has stopped", "Start it.");
      } else if (operation == hiti::Operation::kStore) {
        hiti::store_cells(cells, call.request);
        cells.publish();
      } else {
        call.reply = operation == hiti::Operation::kSearch ? hiti::run_tasks(cells, call.request)
                                                           : hiti::find_missing(cells, call.request);
      }
    }
  }
  bool has_failed_lately(const std::string& /*server*/) const override { return false; }
  void pass_over(const Error& /*failure*/) override {}
  bool is_superseded() override { return false; }
  uint64_t own_token() const override { return 1; }
  void retain_after_commit(hiti::Call /*call*/) override {}

  std::map<std::string, MemoryStore> stores;
  std::set<std::string> stopped;
};

}  // namespace roadnet::test
