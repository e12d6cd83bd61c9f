#include "api/entry.h"
#include "pg/catalog/access.h"
#include "pg/catalog/watching.h"
#include "pg/network/lifecycle.h"
#include "pg/triggers/ddl.h"
#include "pg/triggers/drops.h"
#include "pg/triggers/write_trigger.h"

extern "C" {
#include <commands/event_trigger.h>
}

namespace roadnet::api {
namespace {

void require_called_as(bool is_so, const char* kind) {
  if (!is_so)
    throw Error(sqlstate::kTriggerProtocol, concat("function was not called as ", kind),
                "It is not for direct use.");
}

}  // namespace

ROADNET_FUNCTION(on_write) {
  require_called_as(CALLED_AS_TRIGGER(arguments.info()), "a trigger");
  return PointerGetDatum(pg::on_write(*reinterpret_cast<TriggerData*>(arguments.info()->context)));
}

ROADNET_FUNCTION(on_ddl) {
  require_called_as(CALLED_AS_EVENT_TRIGGER(arguments.info()), "an event trigger");
  const auto* event = reinterpret_cast<EventTriggerData*>(arguments.info()->context);
  if (std::string_view(event->event) == "sql_drop") {
    pg::after_drop();
  } else if (std::string_view(event->event) == "ddl_command_start") {
    pg::before_ddl(event->parsetree);
  } else {
    pg::after_ddl(event->parsetree);
  }
  return kVoid;
}

ROADNET_FUNCTION(renew_triggers) {
  for (const pg::Definition& definition : pg::all_definitions()) {
    pg::require_owner(definition.view, concat("network \"", definition.name, "\""));
    pg::stop_watching(definition.name);
    pg::watch(definition);
  }
  return kVoid;
}

}  // namespace roadnet::api
