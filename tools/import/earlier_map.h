// The map that --replace finds in the database, and takes the place of.
//
// The newer map goes into the same tables. Swapping tables by name would need a lock that stops readers,
// would show an older snapshot an empty table, and would lose the grants, views and networks on the old one.
// This way every snapshot sees one map, in the tables and in the networks alike.
#pragma once

#include "import/replacement.h"
#include "import/tables.h"

namespace roadnet::import {

class EarlierMap {
 public:
  // Locks it against writers and other imports, and no reader. Throws if it could not be replaced.
  EarlierMap(Connection& connection, const Options& options, const Tables& tables, Progress& progress);

  // Its own and those asked for.
  const std::set<Mode>& modes() const { return modes_; }

  // Where to copy the new rows. None if the map has no turn table for the mode.
  const std::string& incoming_edges() const { return replacements_.front().incoming(); }
  std::optional<std::string> incoming_turns(Mode mode) const;

  // Writes those rows, and returns the lines for the summary.
  std::string replace_with(const Map& map);

 private:
  void require_owner(const std::string& table);
  void give_replica_identities();
  void lock();
  void take_over(Mode mode);
  void add_replacement(const std::string& table, const std::vector<Column>& columns,
                       std::vector<std::string> key);
  std::string summary();
  void write();

  Connection& connection_;
  const Options& options_;
  const Tables& tables_;
  Progress& progress_;
  std::set<Mode> modes_;
  std::vector<Replacement> replacements_;  // the edges' comes first
};

}  // namespace roadnet::import
