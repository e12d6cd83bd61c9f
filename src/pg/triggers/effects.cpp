#include "pg/triggers/effects.h"

namespace roadnet::pg {
namespace {

void add_effects(const AlterTableCmd& command, Effects& effects) {
  const auto is = [&](std::initializer_list<AlterTableType> types) {
    return std::ranges::count(types, command.subtype) > 0;
  };
  effects.properties |= is({AT_ChangeOwner, AT_EnableRowSecurity, AT_DisableRowSecurity, AT_ForceRowSecurity,
                            AT_NoForceRowSecurity, AT_SetLogged, AT_SetUnLogged});
  effects.moved_rows |=
      is({AT_AttachPartition, AT_DetachPartition, AT_DetachPartitionFinalize, AT_AddInherit, AT_DropInherit});
  effects.silenced_triggers |=
      is({AT_DisableTrig, AT_DisableTrigAll, AT_DisableTrigUser, AT_EnableReplicaTrig});
  effects.enabled_triggers |= is({AT_EnableTrig, AT_EnableTrigAll, AT_EnableTrigUser, AT_EnableAlwaysTrig});
#if PG_VERSION_NUM >= 170000
  effects.new_values |= is({AT_SetExpression});
#endif
}

template <class Statement>
const Statement& as(const Node* command) {
  return *reinterpret_cast<const Statement*>(command);
}

bool is_relation(ObjectType type) {
  return type == OBJECT_TABLE || type == OBJECT_VIEW || type == OBJECT_MATVIEW;
}

bool is_function(ObjectType type) { return type == OBJECT_FUNCTION || type == OBJECT_ROUTINE; }

}  // namespace

Effects effects_of(const Node* command) {
  Effects effects;
  switch (nodeTag(command)) {
    case T_CreateStmt:
    case T_CreateForeignTableStmt:
      return {.new_table = as<CreateStmt>(command).inhRelations != NIL};
    case T_CreateSchemaStmt:
      return {.new_table = as<CreateSchemaStmt>(command).schemaElts != NIL};
    case T_ViewStmt:
      return {.new_query = as<ViewStmt>(command).replace};
    case T_RuleStmt:
      return {.new_query = as<RuleStmt>(command).event == CMD_SELECT};
    case T_RefreshMatViewStmt:
      return {.new_values = true};
    // A body that is a string calls whichever function has the name now, so a new one counts too.
    case T_CreateFunctionStmt:
    case T_DefineStmt:
    case T_AlterFunctionStmt:
      return {.new_function = true};
    case T_CreateTrigStmt:
      return {.replaced_triggers = as<CreateTrigStmt>(command).replace, .new_trigger = true};
    case T_RenameStmt:
      return {.new_name = is_relation(as<RenameStmt>(command).renameType),
              .new_function = is_function(as<RenameStmt>(command).renameType),
              .replaced_triggers = as<RenameStmt>(command).renameType == OBJECT_TRIGGER};
    case T_AlterObjectSchemaStmt:
      return {.new_name = is_relation(as<AlterObjectSchemaStmt>(command).objectType),
              .new_function = is_function(as<AlterObjectSchemaStmt>(command).objectType)};
    case T_CreateSubscriptionStmt:
    case T_AlterSubscriptionStmt:
      return {.subscription = true};
    case T_AlterTableStmt:
      for (int i = 0; i < list_length(as<AlterTableStmt>(command).cmds); ++i)
        add_effects(*static_cast<AlterTableCmd*>(list_nth(as<AlterTableStmt>(command).cmds, i)), effects);
      return effects;
    default:
      return effects;
  }
}

}  // namespace roadnet::pg
