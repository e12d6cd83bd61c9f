// What a DDL command may do to networks, judged by its form alone.
#pragma once

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

struct Effects {
  bool properties = false;  // owner, row security or durability
  bool new_name = false;
  bool new_table = false;
  bool moved_rows = false;  // a table joined or left another
  bool new_query = false;   // of a view
  bool new_values = false;  // in rows, without a write
  bool new_function = false;
  bool silenced_triggers = false;
  bool replaced_triggers = false;
  bool enabled_triggers = false;
  bool new_trigger = false;
  bool subscription = false;

  bool operator==(const Effects&) const = default;
};

Effects effects_of(const Node* command);

}  // namespace roadnet::pg
