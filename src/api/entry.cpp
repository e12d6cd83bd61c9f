#include "api/entry.h"

#include "pg/runtime/relation.h"
#include "pg/runtime/snapshots.h"

extern "C" {
#include <catalog/pg_proc.h>
#include <utils/regproc.h>
}

namespace roadnet::api {
namespace {

constexpr int kMostRestarts = 5;

bool only_reads(FunctionCallInfo info) {
  return pg::call([&] { return func_volatile(info->flinfo->fn_oid) != PROVOLATILE_VOLATILE; });
}

}  // namespace

Datum run_function(Datum (*body)(const pg::Arguments&), FunctionCallInfo info) {
  return pg::enter([&] {
    std::optional<pg::ActiveSnapshot> renewed;
    for (int restarts = 0;; ++restarts) {
      try {
        return body(pg::Arguments(info));
      } catch (const pg::OutdatedSnapshot& error) {
        if (!only_reads(info)) throw;
        if (restarts == kMostRestarts || !pg::can_renew_snapshot()) {
          // Such a function names no table itself, so a missing one is its network's.
          if (std::string_view(error.state()) != "42P01") throw;
          throw Error(sqlstate::kSerialization, "could not serialize access due to a concurrent DROP",
                      "Run the transaction again.", "A table that this snapshot knows has been dropped.");
        }
      }
      renewed.emplace(pg::ActiveSnapshot::kOfTransaction);
    }
  });
}

void require_right_to_first_declaration(Oid function) {
  const std::string name = pg::call([&] { return get_func_name(function); });
  const Oid schema = pg::call([&] { return get_func_namespace(function); });
  std::pair first(INT16_MAX + 0, function);
  pg::scan_catalog(ProcedureRelationId, ProcedureNameArgsNspIndexId,
                   {pg::name_key(Anum_pg_proc_proname, name)}, nullptr, [&](HeapTuple tuple) {
                     const auto* row = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
                     if (row->pronamespace == schema) first = std::min(first, {row->pronargs, row->oid});
                   });
  if (pg::has_right(ProcedureRelationId, first.second, GetUserId(), ACL_EXECUTE)) return;
  throw Error(
      sqlstate::kNoPrivilege, "permission denied for function " + name,
      concat("Ask for EXECUTE on ", pg::call([&] { return format_procedure_qualified(first.second); }), "."));
}

}  // namespace roadnet::api
