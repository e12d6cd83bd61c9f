#pragma once

#include <optional>
#include <string>
#include <vector>

#include "network/indexes.h"

namespace roadnet {

struct Problem {
  std::string index;  // or "graph"
  std::string description;
};

// Reads and checks all that is stored. Stale indexes are passed over, as queries pass over them.
std::vector<Problem> find_damage(NetworkStores& network);

// How the stored graph differs from `edges`, which are sorted by id.
std::optional<Problem> compare_with_table(NetworkStores& network, std::span<const Edge> edges);

Problem problem_from(const std::string& index, const Error& error);

}  // namespace roadnet
