// What an import tells its user at the end.
#pragma once

#include "import/turn_bans.h"

namespace roadnet::import {

uint64_t count_open_edges(const Map& map, Mode mode);

std::string summary_of_ways(const Map& map, const std::string& table);
std::string summary_of_network(const std::string& name, uint64_t open_edges, uint64_t closed_local_edges,
                               const TurnBans& bans);

// A query between the ends of a legal walk through the map. `network` is an SQL literal.
std::string first_query(const Map& map, const Incidence& incidence, Mode mode, const TurnBans& bans,
                        const std::string& network);

}  // namespace roadnet::import
