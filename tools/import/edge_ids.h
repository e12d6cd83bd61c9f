// An edge keeps its id while its way and its two ends last, and no id is ever given to another road. So what
// refers to an edge, with a foreign key or without, finds the same road in a newer map or none.
#pragma once

#include "import/connection.h"
#include "import/map.h"

namespace roadnet::import {

// Roads that are near each other get near ids, and so share the pages of the table and of its key.
void number_edges(Map& map);

// Takes the ids from the table of the earlier map, which must be locked.
void inherit_edge_ids(Connection& connection, const std::string& table, const std::string& postgis, Map& map);

}  // namespace roadnet::import
