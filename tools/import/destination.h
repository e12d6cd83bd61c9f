// A map's tables and networks in the database, written in one transaction.
//
// A newer map goes into the same tables, by DELETE and COPY. Swapping tables by name would need a lock that
// stops readers, would show an older snapshot an empty table, and would lose the grants, views and networks
// on the old one. This way every snapshot sees one map, in the tables and in the networks alike.
#pragma once

#include "import/connection.h"
#include "import/turn_bans.h"

namespace roadnet::import {

class Destination {
 public:
  // Begins the transaction, and throws at once if the map could not be stored.
  Destination(Connection& connection, const Options& options, Progress& progress);

  // Those asked for and those of the map that is replaced.
  const std::set<Mode>& modes() const { return modes_; }
  std::string network(Mode mode) const;
  // As SQL.
  const std::string& edge_table() const { return edges_; }

  void store_edges(const Map& map);
  void store_turns(Mode mode, const TurnBans& bans);
  void build_networks();

 private:
  void require_extension();
  void choose_schema();
  void take_over_earlier_map();
  std::string table_named(const std::string& name);
  bool exists(const std::string& table);
  template <class Load>
  void refill(const std::string& table, Load load);
  void build_network(Mode mode);

  Connection& connection_;
  const Options& options_;
  Progress& progress_;
  std::set<Mode> modes_;
  std::string schema_;
  std::string edges_;
  bool is_replacing_ = false;
  ByMode<std::string> turn_tables_;
  ByMode<bool> needs_turns_{};
};

}  // namespace roadnet::import
