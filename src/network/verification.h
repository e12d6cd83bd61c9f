#pragma once

#include <optional>
#include <string>
#include <vector>

#include "index/index_type.h"

namespace roadnet {

struct Problem {
  std::string index;  // or "graph", or "turns"
  std::string description;
};

// Reads and checks all that is stored. Stale indexes are passed over, as queries pass over them.
std::vector<Problem> find_damage(NetworkStores& network);

// How the stored graph differs from `rows`; in which places only if they fit in memory.
std::optional<Problem> compare_with_table(NetworkStores& network, const RowScan& rows,
                                          uint64_t most_in_memory);

std::optional<Problem> compare_with_rules(NetworkStores& network, const RuleScan& rules);

Problem problem_from(const std::string& index, const Error& error);

}  // namespace roadnet
