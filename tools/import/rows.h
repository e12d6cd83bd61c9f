// The rows of the edge table and of a turn table, sent by COPY in its binary format.
#pragma once

#include "import/connection.h"
#include "import/turn_bans.h"

namespace roadnet::import {

std::string cost_column(Mode mode);

// What goes between the brackets of CREATE TABLE. `geometry` is the qualified name of that type.
std::string edge_columns(const std::string& geometry);
inline constexpr const char* kTurnColumns = "path bigint[] NOT NULL, cost float8, reason text";

void copy_edges(Connection& connection, const std::string& table, const Map& map, Progress& progress);
void copy_turns(Connection& connection, const std::string& table, const TurnBans& bans);

}  // namespace roadnet::import
