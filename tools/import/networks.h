// The networks on a map's tables: the importer's own, and the user's.
#pragma once

#include "import/tables.h"

namespace roadnet::import {

class Networks {
 public:
  Networks(Connection& connection, const Options& options, const Tables& tables, Progress& progress)
      : connection_(connection), options_(options), tables_(tables), progress_(progress) {}

  // Throws if the mode's network could not be made.
  void require_name_free(Mode mode);

  // Makes the modes' networks, each with turns or not, and refreshes all others that read the tables. Returns
  // the lines for the summary.
  std::string build(const std::map<Mode, bool>& needs_turns);

 private:
  void create(Mode mode, bool with_turns);
  void refresh(const std::string& name);
  void note_slow_order(const std::string& name);
  void note_those_of_other_roles();

  Connection& connection_;
  const Options& options_;
  const Tables& tables_;
  Progress& progress_;
  std::string notes_;
};

}  // namespace roadnet::import
