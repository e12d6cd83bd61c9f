// The rows of the edge table and of a turn table, sent by COPY in its binary format.
#pragma once

#include "import/connection.h"
#include "import/turn_bans.h"

namespace roadnet::import {

// In seconds. Sums of such costs are exact in four bytes, up to twelve days.
inline constexpr double kCostStep = 0.0625;

std::string cost_column(Mode mode);

struct Column {
  std::string name;
  std::string type;
};

// `postgis` is that extension's schema.
std::vector<Column> edge_columns(const std::string& postgis);
std::vector<Column> turn_columns();
// What goes between the brackets of CREATE TABLE.
std::string definitions_of(const std::vector<Column>& columns);

// Big-endian.
std::string ewkb_of(const Map& map, const Edge& edge);

// The tables must have just the types of those columns, as the server takes the bytes on trust.
void copy_edges(Connection& connection, const std::string& table, const Map& map, Progress& progress);
void copy_turns(Connection& connection, const std::string& table, const Map& map, const TurnBans& bans);

}  // namespace roadnet::import
