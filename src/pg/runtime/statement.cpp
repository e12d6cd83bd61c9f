#include "pg/runtime/statement.h"

#include <set>

#include "pg/runtime/guard.h"

extern "C" {
#include <tcop/pquery.h>
#include <tcop/utility.h>
}

namespace roadnet::pg {

bool is_first_in_statement(const std::string& topic) {
  static TimestampTz message_time = 0;
  static int place_in_message = 0;
  static std::set<std::string> topics;
  // The statements of one message share its time; their places in it tell them apart.
  int place = place_in_message;
  if (ActivePortal != nullptr && ActivePortal->name[0] == '\0' && ActivePortal->stmts != NIL) {
    place = static_cast<PlannedStmt*>(linitial(ActivePortal->stmts))->stmt_location;
  }
  if (message_time != GetCurrentStatementStartTimestamp() || place != place_in_message) topics.clear();
  message_time = GetCurrentStatementStartTimestamp();
  place_in_message = place;
  return topics.insert(topic).second;
}

void require_writable_transaction(const char* function) {
  const std::string command = concat("roadnet.", function, "()");
  call([&] {
    PreventCommandIfReadOnly(command.c_str());
    PreventCommandIfParallelMode(command.c_str());
  });
}

}  // namespace roadnet::pg
