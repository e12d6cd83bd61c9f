#include "pg/catalog/definition.h"

#include <iomanip>

#include "pg/catalog/views.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/pg_namespace.h>
#include <commands/tablecmds.h>
#include <mb/pg_wchar.h>
#include <parser/parsetree.h>
}

namespace roadnet::pg {
namespace {

constexpr int kLongestStem = 40;  // leaves room for the longest suffix within 63 bytes
constexpr std::array<const char*, kRoleCount> kRoleNames{
    "id",   "source",    "target",    "cost",    "reverse_cost", "forward_sign", "reverse_sign",
    "geom", "turn_path", "turn_from", "turn_to", "turn_via",     "turn_cost"};

void read_option(const std::string& option, const Const& constant, Definition& definition) {
  if (constant.constisnull) return;
  if (constant.consttype == BOOLOID && option == "directed")
    definition.directed = DatumGetBool(constant.constvalue);
  if (constant.consttype == FLOAT8OID && option == "closed_from")
    definition.closed_from = DatumGetFloat8(constant.constvalue);
  if (constant.consttype == FLOAT8OID && option == "u_turn_cost")
    definition.u_turn_cost = DatumGetFloat8(constant.constvalue);
  if (constant.consttype != TEXTOID) return;
  const char* value = call([&] { return TextDatumGetCString(constant.constvalue); });
  if (option == "network") definition.name = value;
  if (option == "maintenance") definition.maintenance = parse<Maintenance>(option, value);
}

// Nothing if the relation is not a view of the kind that we make.
std::optional<Definition> read_definition(HeapTuple class_row, Snapshot snapshot) {
  const auto* relation = reinterpret_cast<Form_pg_class>(GETSTRUCT(class_row));
  const Query* query = relation->relkind == RELKIND_VIEW ? view_query(relation->oid, snapshot) : nullptr;
  if (query == nullptr) return std::nullopt;
  Definition definition;
  definition.view = relation->oid;
  definition.owner = relation->relowner;
  for (int i = 0; i < list_length(query->targetList); ++i) {
    const auto* entry = static_cast<TargetEntry*>(list_nth(query->targetList, i));
    const std::string name = entry->resname == nullptr ? "" : entry->resname;
    if (IsA(entry->expr, Const)) read_option(name, *reinterpret_cast<Const*>(entry->expr), definition);
    const auto* role = std::ranges::find(kRoleNames, name);
    if (!IsA(entry->expr, Var) || role == kRoleNames.end()) continue;
    const auto* column = reinterpret_cast<Var*>(entry->expr);
    const Oid table = rt_fetch(column->varno, query->rtable)->relid;
    Oid& known = Role(role - kRoleNames.begin()) <= Role::kGeometry ? definition.edges : definition.turns;
    if (column->varattno <= 0 || (known != InvalidOid && known != table)) return std::nullopt;
    known = table;
    definition.columns.at(role - kRoleNames.begin()) = column->varattno;
  }
  if (definition.edges == InvalidOid || !definition.has(Role::kId) || !definition.has(Role::kSource) ||
      !definition.has(Role::kTarget) || !(definition.has(Role::kCost) || definition.has(Role::kGeometry))) {
    return std::nullopt;
  }
  if (definition.turns != InvalidOid && !definition.has(Role::kTurnPath) &&
      !(definition.has(Role::kTurnFrom) && definition.has(Role::kTurnTo)))
    return std::nullopt;
  if (object_name(definition.name, kViewPart) != NameStr(relation->relname)) return std::nullopt;
  return definition;
}

// A view and its query are read by one snapshot, as both may be replaced meanwhile.
std::vector<Definition> scan_definitions(Oid index, std::vector<ScanKeyData> keys, Snapshot snapshot) {
  Snapshot held = call([&] {
    return RegisterSnapshot(snapshot != nullptr ? snapshot : GetCatalogSnapshot(RelationRelationId));
  });
  const auto release = [](Snapshot registered) {
    if (!aborting) UnregisterSnapshot(registered);
  };
  const std::unique_ptr<SnapshotData, decltype(release)> registration(held, release);
  keys.push_back(
      oid_key(Anum_pg_class_relnamespace, call([] { return get_namespace_oid(kDataSchema, true); })));
  std::vector<Definition> definitions;
  scan_catalog(RelationRelationId, index, std::move(keys), held, [&](HeapTuple row) {
    if (std::optional<Definition> definition = read_definition(row, held))
      definitions.push_back(std::move(*definition));
  });
  return definitions;
}

Oid find_relation(const std::string& name, LOCKMODE lock) {
  return call([&] {
    RangeVar* relation = makeRangeVar(const_cast<char*>(kDataSchema), const_cast<char*>(name.c_str()), -1);
    return RangeVarGetRelid(relation, lock, true);
  });
}

Oid schema_owner() {
  HeapTuple tuple = SearchSysCache1(NAMESPACEOID, ObjectIdGetDatum(get_namespace_oid(kDataSchema, false)));
  const Oid owner = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple))->nspowner;
  ReleaseSysCache(tuple);
  return owner;
}

}  // namespace

std::vector<Input> Definition::inputs() const {
  std::vector<Input> all{{edges, {}, false}};
  if (turns != InvalidOid) all.push_back({turns, {}, true});
  for (size_t number = 0; number < kRoleCount; ++number) {
    const Role role = Role(number);
    // The geometry matters only where its length is the cost.
    if (!has(role) || (role == Role::kGeometry && has(Role::kCost))) continue;
    std::vector<AttrNumber>& used = all[role <= Role::kGeometry ? 0 : 1].columns;
    if (std::ranges::count(used, column(role)) == 0) used.push_back(column(role));
  }
  return all;
}

// Counts in UTF-8, so that a dump restored in another encoding finds the same names.
std::string name_stem(const std::string& network) {
  const auto length = static_cast<int>(network.size());
  const std::string_view unicode = call([&] { return pg_server_to_any(network.c_str(), length, PG_UTF8); });
  if (unicode.size() <= kLongestStem) return network;
  uint64_t hash = 0;
  for (const char letter : unicode) hash = scramble(hash + static_cast<unsigned char>(letter));
  const int kept =
      pg_encoding_mbcliplen(PG_UTF8, unicode.data(), static_cast<int>(unicode.size()), kLongestStem - 17);
  const std::string start(unicode.substr(0, kept));
  return concat(call([&] { return pg_any_to_server(start.c_str(), kept, PG_UTF8); }), "~", std::hex, hash);
}

std::string object_name(const std::string& network, std::string_view part) {
  return name_stem(network).append("_").append(part);
}

Oid find_object(const std::string& network, std::string_view part, LOCKMODE lock) {
  return find_relation(object_name(network, part), lock);
}

bool holds_input(const std::string& network, Oid table) {
  return std::ranges::any_of(std::array{kGraphPart, kRulesPart, kStatesPart},
                             [&](const char* part) { return find_object(network, part, NoLock) == table; });
}

std::optional<Definition> find_definition(const std::string& network, Snapshot snapshot) {
  // A snapshot may still see the view of a network that is gone.
  if (find_object(network, kGraphPart, AccessShareLock) == InvalidOid) snapshot = nullptr;
  const std::string view = object_name(network, kViewPart);
  std::vector<Definition> found =
      scan_definitions(ClassNameNspIndexId, {name_key(Anum_pg_class_relname, view)}, snapshot);
  if (found.empty() || found.front().name != network) return std::nullopt;
  return std::move(found.front());
}

void throw_no_network(const std::string& network) {
  std::string hint = "The view roadnet.networks lists the networks, and roadnet.create_network makes one.";
  // The importer adds the profile to the name that it is given.
  for (const char* profile : {"_foot", "_bike", "_car"}) {
    if (find_object(network + profile, kViewPart, NoLock) != InvalidOid)
      hint =
          concat("Perhaps you meant \"", network, profile, "\". The view roadnet.networks lists them all.");
  }
  throw Error(sqlstate::kUndefinedObject, concat("network \"", network, "\" does not exist"), hint);
}

Definition require_definition(const std::string& network) {
  std::optional<Definition> definition = find_definition(network);
  if (!definition) throw_no_network(network);
  return *definition;
}

std::vector<Definition> all_definitions() {
  std::vector<Definition> definitions = scan_definitions(InvalidOid, {}, nullptr);
  std::ranges::sort(definitions, {}, &Definition::name);
  return definitions;
}

Oid create_object(const std::string& network, std::string_view part, Oid owner,
                  const std::string& statement) {
  const RunAs creator(call(schema_owner));
  execute(statement);
  const Oid relation = find_object(network, part, NoLock);
  // Default privileges may have granted it to others.
  std::vector<Oid> grantees;
  const std::array parameters{Parameter{OIDOID, ObjectIdGetDatum(relation)}};
  {
    const ActiveSnapshot latest(ActiveSnapshot::kLatest);
    for_each_row(
        "SELECT DISTINCT grantee FROM pg_class, aclexplode(relacl) WHERE oid = $1 AND grantee <> relowner",
        parameters, [&](SqlRow row) { grantees.push_back(DatumGetObjectId(row[0])); });
  }
  for (const Oid grantee : grantees) {
    execute(concat("REVOKE ALL ON ", qualified_name(relation), " FROM ",
                   grantee == InvalidOid ? "PUBLIC" : quoted_name(call([&] {
                     return GetUserNameFromId(grantee, false);
                   }))));
  }
  call([&] {
    ATExecChangeOwner(relation, owner, true, AccessExclusiveLock);
    CommandCounterIncrement();
  });
  return relation;
}

Oid create_chunk_table(const std::string& name, std::string_view part, Oid owner, bool unlogged) {
  const std::string table = concat(kDataSchema, ".", quoted_name(object_name(name, part)));
  // Vacuum would have to lock readers out to truncate it.
  return create_object(name, part, owner,
                       concat("CREATE ", unlogged ? "UNLOGGED " : "", "TABLE ", table,
                              " (key bigint PRIMARY KEY, checksum integer NOT NULL, data bytea NOT NULL)",
                              " USING heap WITH (vacuum_truncate = off);", "ALTER TABLE ", table,
                              " ALTER data SET STORAGE PLAIN, ALTER data SET STATISTICS 0"));
}

void store_definition(Definition& definition) {
  std::string columns;
  for (size_t role = 0; role < kRoleCount; ++role) {
    if (definition.has(Role(role)))
      columns += concat(Role(role) <= Role::kGeometry ? "e." : "t.", definition.quoted_column(Role(role)),
                        " AS ", kRoleNames.at(role), ", ");
  }
  const auto number = [](double value) { return concat("'", std::setprecision(17), value, "'::float8"); };
  if (definition.u_turn_cost) columns += number(*definition.u_turn_cost) + " AS u_turn_cost, ";
  std::string tables = qualified_name(definition.edges) + " e";
  if (definition.turns != InvalidOid)
    tables += concat(" LEFT JOIN ", qualified_name(definition.turns), " t ON false");
  // With its owner's rights, the view would lift row security for roles that may read any view.
  definition.view = create_object(
      definition.name, kViewPart, definition.owner,
      concat("CREATE VIEW ", kDataSchema, ".", quoted_name(object_name(definition.name, kViewPart)),
             " WITH (security_invoker) AS SELECT ", columns, quoted_literal(definition.name),
             "::text AS network, ", definition.directed ? "true" : "false", " AS directed, ",
             number(definition.closed_from), " AS closed_from, '", word_for(definition.maintenance),
             "'::text AS maintenance FROM ", tables));
}

void drop_relation(Oid relation) {
  const ObjectAddress address{RelationRelationId, relation, 0};
  call([&] {
    performDeletion(&address, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
    CommandCounterIncrement();
  });
}

}  // namespace roadnet::pg
