#include "pg/catalog/views.h"

#include <map>

#include "pg/runtime/sql.h"

extern "C" {
#include <access/reloptions.h>
#include <catalog/pg_rewrite.h>
#include <optimizer/optimizer.h>
}

namespace roadnet::pg {
namespace {

constexpr size_t kMostKeptViews = 256;

// Parsing takes longer than a route, so a query is kept for as long as its catalog row is the same version.
struct Parsed {
  std::tuple<TransactionId, BlockNumber, OffsetNumber> version;
  MemoryContext memory;
  Query* query;
};
std::map<Oid, Parsed> parsed_views;

Query* parse(Oid view, HeapTuple rule) {
  const std::tuple version(HeapTupleHeaderGetRawXmin(rule->t_data), ItemPointerGetBlockNumber(&rule->t_self),
                           OffsetNumber{ItemPointerGetOffsetNumber(&rule->t_self)});
  if (const auto kept = parsed_views.find(view);
      kept != parsed_views.end() && kept->second.version == version)
    return kept->second.query;
  const auto old = parsed_views.size() < kMostKeptViews ? parsed_views.find(view) : parsed_views.begin();
  if (old != parsed_views.end()) MemoryContextDelete(parsed_views.extract(old).mapped().memory);

  Parsed fresh{version, nullptr, nullptr};
  const OpenRelation rules(RewriteRelationId, NoLock);
  call([&] {
    bool is_null = false;
    const Datum action =
        heap_getattr(rule, Anum_pg_rewrite_ev_action, RelationGetDescr(rules.get()), &is_null);
    const char* nodes = TextDatumGetCString(action);
    fresh.memory = AllocSetContextCreate(CurrentMemoryContext, "roadnet view", ALLOCSET_SMALL_SIZES);
    MemoryContext outer = MemoryContextSwitchTo(fresh.memory);
    fresh.query = static_cast<Query*>(linitial(static_cast<List*>(stringToNode(nodes))));
    MemoryContextSwitchTo(outer);
    MemoryContextSetParent(fresh.memory, TopMemoryContext);
  });
  return (parsed_views[view] = fresh).query;
}

ViewOptions options_of(Oid view) {
  ViewOptions options{};
  call([&] {
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(view));
    if (tuple == nullptr) return;
    bool is_null = false;
    const Datum stored = SysCacheGetAttr(RELOID, tuple, Anum_pg_class_reloptions, &is_null);
    if (!is_null) options = *reinterpret_cast<ViewOptions*>(view_reloptions(stored, false));
    ReleaseSysCache(tuple);
  });
  return options;
}

}  // namespace

Query* view_query(Oid view, Snapshot snapshot) {
  static const std::string kSelectRule = "_RETURN";
  Query* query = nullptr;
  scan_catalog(RewriteRelationId, RewriteRelRulenameIndexId,
               {oid_key(Anum_pg_rewrite_ev_class, view), name_key(Anum_pg_rewrite_rulename, kSelectRule)},
               snapshot, [&](HeapTuple rule) { query = parse(view, rule); });
  return query;
}

ViewFacts view_facts(Oid view) {
  auto* query = reinterpret_cast<Node*>(view_query(view, nullptr));
  if (query == nullptr) throw_missing(view);
  List* relations = NIL;
  const bool has_mutable_functions = call([&] {
    List* functions = NIL;
    bool has_row_security = false;
    extract_query_dependencies(query, &relations, &functions, &has_row_security);
    return contain_mutable_functions(query);
  });
  const ViewOptions options = options_of(view);
  ViewFacts facts{oids_of(relations), has_mutable_functions, options.security_invoker,
                  options.security_barrier};
  std::erase(facts.relations, view);
  return facts;
}

// A body that is a string has no dependencies, so any function or operator whose name it holds counts.
bool view_calls(Oid view, std::span<const int64_t> functions) {
  constexpr const char* kQuery = R"(
    WITH RECURSIVE used (classid, objid) AS (
      SELECT 'pg_class'::regclass::oid, $1
      UNION
      SELECT next.* FROM used, LATERAL (
        SELECT r.tableoid, r.oid FROM pg_rewrite r JOIN pg_class c ON c.oid = r.ev_class
        WHERE used.classid = c.tableoid AND c.oid = used.objid AND c.relkind = 'v'
        UNION ALL
        SELECT d.refclassid, d.refobjid FROM pg_depend d
        WHERE d.classid = used.classid AND d.objid = used.objid AND d.deptype = 'n'
        UNION ALL
        SELECT named.tableoid, named.oid
        FROM pg_proc caller JOIN pg_language l ON l.oid = caller.prolang AND l.lanname NOT IN ('c', 'internal'),
          (SELECT tableoid, oid, proname FROM pg_proc UNION ALL SELECT tableoid, oid, oprname FROM pg_operator) named
        WHERE used.classid = caller.tableoid AND caller.oid = used.objid AND named.oid >= $3
          AND strpos(lower(caller.prosrc), lower(named.proname)) > 0) next)
    SELECT FROM used WHERE classid = 'pg_proc'::regclass AND objid::bigint = ANY ($2) LIMIT 1)";
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  const RunAs caller(GetUserId());
  bool found = false;
  for_each_row(kQuery,
               std::array{Parameter{OIDOID, ObjectIdGetDatum(view)}, int8_array(functions),
                          Parameter{OIDOID, ObjectIdGetDatum(FirstNormalObjectId)}},
               [&](SqlRow) { found = true; });
  return found;
}

}  // namespace roadnet::pg
