// A map's tables and networks in the database, written in one transaction.
#pragma once

#include "import/earlier_map.h"
#include "import/networks.h"

namespace roadnet::import {

class Destination {
 public:
  // Begins the transaction, and throws at once if the map could not be stored.
  Destination(Connection& connection, const Options& options, Progress& progress);

  // Those asked for and those of the map that is replaced.
  const std::set<Mode>& modes() const { return modes_; }
  // As SQL.
  const std::string& edge_table() const { return tables_.edges; }

  // Call these in this order. The last two return lines for the summary.
  void require_room(const Map& map);
  void choose_edge_ids(Map& map);
  void store_turns(const Map& map, Mode mode, const TurnBans& bans);
  std::string store_edges(const Map& map);
  std::string build_networks() { return networks_.build(needs_turns_); }

 private:
  void share_like_edges(const std::string& table, bool is_new);

  Connection& connection_;
  const Options& options_;
  Progress& progress_;
  Tables tables_;
  Networks networks_;
  std::optional<EarlierMap> earlier_;
  std::set<Mode> modes_;
  std::map<Mode, bool> needs_turns_;
};

}  // namespace roadnet::import
