#include "pg/catalog/access.h"

#include "pg/catalog/views.h"

extern "C" {
#include <catalog/pg_namespace.h>
#include <utils/rls.h>
}

namespace roadnet::pg {
namespace {

constexpr int kDeepestView = 32;

bool has_select(Oid relation, Oid role) {
  bool is_missing = false;
  const bool permitted =
      call([&] { return pg_class_aclcheck_ext(relation, role, ACL_SELECT, &is_missing) == ACLCHECK_OK; });
  if (is_missing) throw_missing(relation);
  return permitted;
}

bool may_use_schema(const Input& input) {
  return has_right(NamespaceRelationId, facts_of(input.relation).schema, GetUserId(), ACL_USAGE);
}

bool has_select_on_columns(const Input& input) {
  return has_select(input.relation, GetUserId()) ||
         std::ranges::all_of(input.columns, [&](AttrNumber column) {
           return call([&] {
             return pg_attribute_aclcheck(input.relation, column, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
           });
         });
}

// Whether the caller, reading `relation` with the rights of `role`, gets all the rows that the network was
// built from.
bool sees_all_rows(Oid relation, Oid role, Oid network_owner, int depth) {
  const RelationFacts facts = facts_of(relation);
  if (facts.kind != RELKIND_VIEW) {
    return !facts.row_security || call([&] { return check_enable_rls(relation, role, true) != RLS_ENABLED; });
  }
  const ViewFacts view = view_facts(relation);
  if (depth == kDeepestView) return false;
  // Such a view is the usual way to show each role its own rows.
  if (view.security_barrier && view.has_mutable_functions && GetUserId() != network_owner && !call(superuser))
    return false;
  const Oid reader = view.security_invoker ? GetUserId() : facts.owner;
  return std::ranges::all_of(view.relations, [&](Oid below) {
    const bool permitted =
        has_select(below, reader) || (!view.security_invoker && call([&] {
          return pg_attribute_aclcheck_all(below, reader, ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK;
        }));
    return permitted && sees_all_rows(below, reader, network_owner, depth + 1);
  });
}

bool may_read_all_of(const Input& input, Oid network_owner) {
  return may_use_schema(input) && has_select_on_columns(input) &&
         sees_all_rows(input.relation, GetUserId(), network_owner, 0);
}

}  // namespace

bool may_read(const Definition& definition) {
  return std::ranges::all_of(definition.inputs(),
                             [&](const Input& input) { return may_read_all_of(input, definition.owner); });
}

void require_reader(const Definition& definition, const Input& input) {
  if (may_read_all_of(input, definition.owner)) return;
  const std::string message = concat("permission denied for network \"", definition.name, "\"");
  const char* row = input.is_turns ? "turn" : "edge";
  if (!may_use_schema(input))
    throw Error(sqlstate::kNoPrivilege, message,
                concat("Ask for the USAGE privilege on the schema of the ", row, " table."));
  if (!has_select_on_columns(input))
    throw Error(sqlstate::kNoPrivilege, message,
                concat("Ask its owner for the SELECT privilege on the ", row, " table."));
  throw Error(sqlstate::kNoPrivilege, message,
              concat("Use a role that may read every ", row,
                     ", or a network over a table of just the permitted ones."),
              concat("Routes are computed from all ", row,
                     "s, and row security or a view hides some from this role."));
}

void require_reader(const Definition& definition) {
  for (const Input& input : definition.inputs()) require_reader(definition, input);
}

void require_owner(Oid relation, const std::string& what) {
  const Oid owner = facts_of(relation).owner;
  if (call([&] { return has_privs_of_role(GetUserId(), owner); })) return;
  throw Error(sqlstate::kNoPrivilege, "must be owner of " + what,
              "Only the owner of the edge table can do this.");
}

}  // namespace roadnet::pg
