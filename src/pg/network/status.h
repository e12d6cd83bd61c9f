// What the views and verify say of networks.
#pragma once

#include "network/verification.h"
#include "pg/catalog/definition.h"

namespace roadnet::pg {

struct IndexReport {
  IndexName name;
  std::optional<std::string> options;
  int64_t bytes;
  std::optional<bool> is_current;
};

struct NetworkReport {
  Definition definition;
  std::optional<GraphHeader> graph;  // nothing if it is unreadable
  std::optional<bool> is_current;    // nothing if that cannot be known
  std::optional<bool> refresh_due;   // nothing, like all else, while another transaction has it locked
  std::optional<int64_t> bytes;
  std::vector<IndexReport> indexes;
  std::optional<uint64_t> searched_stamp{};
  std::optional<uint64_t> rule_count{};
};

// The networks that the current role may read. It waits for none of them, and damage raises no
// error here.
std::vector<NetworkReport> report_networks();

std::vector<Problem> verify_network(const std::string& network);

}  // namespace roadnet::pg
