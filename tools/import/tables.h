// The names of what an import makes.
#pragma once

#include "import/connection.h"
#include "import/map.h"

namespace roadnet::import {

std::string network_name(const Options& options, Mode mode);

// All are SQL, and the tables need not exist.
struct Tables {
  // Chooses the schema.
  Tables(Connection& connection, const Options& options);

  // As an array.
  std::string existing(Connection& connection) const;

  std::string edges;
  ByMode<std::string> turns;
  std::string postgis;  // its schema
};

}  // namespace roadnet::import
