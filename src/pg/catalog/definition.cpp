#include "pg/catalog/definition.h"

#include <iomanip>

#include "pg/catalog/variation.h"
#include "pg/catalog/views.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/pg_depend.h>
#include <catalog/pg_namespace.h>
#include <catalog/pg_rewrite.h>
#include <commands/tablecmds.h>
#include <mb/pg_wchar.h>
#include <parser/parsetree.h>
}

namespace roadnet::pg {
namespace {

constexpr int kLongestStem = 40;  // leaves room for the longest suffix within 63 bytes
constexpr std::array<const char*, kRoleCount> kRoleNames{"id",
                                                         "source",
                                                         "target",
                                                         "cost",
                                                         "reverse_cost",
                                                         "forward_sign",
                                                         "reverse_sign",
                                                         "reluctance",
                                                         "reverse_reluctance",
                                                         "geom",
                                                         "turn_path",
                                                         "turn_from",
                                                         "turn_to",
                                                         "turn_via",
                                                         "turn_cost",
                                                         "turn_reluctance"};

void read_option(const std::string& option, const Const& constant, Definition& definition) {
  if (constant.constisnull) return;
  if (constant.consttype == BOOLOID && option == "directed")
    definition.directed = DatumGetBool(constant.constvalue);
  if (constant.consttype == FLOAT8OID && option == "closed_from")
    definition.closed_from = DatumGetFloat8(constant.constvalue);
  if (constant.consttype == FLOAT8OID && option == "u_turn_cost")
    definition.u_turn_cost = DatumGetFloat8(constant.constvalue);
  if (constant.consttype == FLOAT8OID && option == "cost_step" &&
      is_cost_step(DatumGetFloat8(constant.constvalue)))
    definition.cost_step = DatumGetFloat8(constant.constvalue);
  if (constant.consttype != TEXTOID) return;
  const char* value = call([&] { return TextDatumGetCString(constant.constvalue); });
  if (option == "network") definition.name = value;
  if (option == "maintenance") definition.maintenance = parse<Maintenance>(option, value);
}

// Nothing if the relation is not a view of the kind that we make. That of a variant lacks its parent's part.
std::optional<Definition> read_definition(HeapTuple class_row, Snapshot snapshot) {
  const auto* relation = reinterpret_cast<Form_pg_class>(GETSTRUCT(class_row));
  const Query* query = relation->relkind == RELKIND_VIEW ? view_query(relation->oid, snapshot) : nullptr;
  if (query == nullptr) return std::nullopt;
  Definition definition;
  definition.view = relation->oid;
  definition.owner = relation->relowner;
  if (std::optional<Variation> variation = read_variation(relation->oid, *query)) {
    if (object_name(variation->name, kViewPart) != NameStr(relation->relname)) return std::nullopt;
    definition.name = variation->name;
    definition.variations.push_back(std::move(*variation));
    return definition;
  }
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
  const Oid schema = call([] { return get_namespace_oid(kDataSchema, true); });
  if (index != ClassOidIndexId) keys.push_back(oid_key(Anum_pg_class_relnamespace, schema));
  std::vector<Definition> definitions;
  scan_catalog(RelationRelationId, index, std::move(keys), held, [&](HeapTuple row) {
    if (reinterpret_cast<Form_pg_class>(GETSTRUCT(row))->relnamespace != schema) return;
    if (std::optional<Definition> definition = read_definition(row, held))
      definitions.push_back(std::move(*definition));
  });
  return definitions;
}

// A variant's own part with its parent's; nothing unless they are on one table.
std::optional<Definition> completed(const Definition& own, Definition parent) {
  const Variation& variation = own.variations.back();
  if (variation.edges != parent.edges || parent.variations.size() >= kDeepestVariant) return std::nullopt;
  parent.name = own.name;
  parent.view = own.view;
  parent.variations.push_back(variation);
  for (const AttrNumber column : variation.columns) {
    if (column != 0) {
      parent.varied_columns.push_back(column);
      continue;
    }
    scan_catalog(AttributeRelationId, AttributeRelidNumIndexId,
                 {oid_key(Anum_pg_attribute_attrelid, parent.edges)}, nullptr, [&](HeapTuple row) {
                   const auto* attribute = reinterpret_cast<Form_pg_attribute>(GETSTRUCT(row));
                   if (attribute->attnum > 0 && !attribute->attisdropped)
                     parent.varied_columns.push_back(attribute->attnum);
                 });
  }
  return parent;
}

// Appends the variants among `parts` that are made from those in `family`, and from those in turn.
void add_variants(std::vector<Definition> parts, std::vector<Definition>& family) {
  std::erase_if(parts, [](const Definition& part) { return !part.is_variant(); });
  std::ranges::sort(parts, {}, &Definition::name);
  for (size_t next = 0; !parts.empty() && next < family.size(); ++next) {
    for (const Definition& part : parts) {
      if (part.variations.back().parent != family[next].name) continue;
      if (std::optional<Definition> variant = completed(part, family[next]))
        family.push_back(std::move(*variant));
    }
  }
}

std::vector<Oid> views_on(Oid table, AttrNumber column) {
  ScanKeyData on_column;
  call([&] {
    ScanKeyInit(&on_column, Anum_pg_depend_refobjsubid, BTEqualStrategyNumber, F_INT4EQ,
                Int32GetDatum(column));
  });
  std::vector<Oid> rules;
  scan_catalog(DependRelationId, DependReferenceIndexId,
               {oid_key(Anum_pg_depend_refclassid, RelationRelationId),
                oid_key(Anum_pg_depend_refobjid, table), on_column},
               nullptr, [&](HeapTuple row) {
                 const auto* dependency = reinterpret_cast<Form_pg_depend>(GETSTRUCT(row));
                 if (dependency->classid == RewriteRelationId) rules.push_back(dependency->objid);
               });
  std::vector<Oid> views;
  // One is the base's own.
  for (const Oid rule : std::span(rules).first(rules.size() > 1 ? rules.size() : 0)) {
    scan_catalog(
        RewriteRelationId, RewriteOidIndexId, {oid_key(Anum_pg_rewrite_oid, rule)}, nullptr,
        [&](HeapTuple row) { views.push_back(reinterpret_cast<Form_pg_rewrite>(GETSTRUCT(row))->ev_class); });
  }
  return views;
}

std::optional<Definition> find_definition(const std::string& network, Snapshot snapshot, size_t depth) {
  // A snapshot may still see the view of a network that is gone.
  if (find_object(network, kGraphPart, AccessShareLock) == InvalidOid) snapshot = nullptr;
  const std::string view = object_name(network, kViewPart);
  std::vector<Definition> found =
      scan_definitions(ClassNameNspIndexId, {name_key(Anum_pg_class_relname, view)}, snapshot);
  if (found.empty() || found.front().name != network || depth > kDeepestVariant) return std::nullopt;
  if (!found.front().is_variant()) return std::move(found.front());
  std::optional<Definition> parent =
      find_definition(found.front().variations.back().parent, snapshot, depth + 1);
  return parent ? completed(found.front(), std::move(*parent)) : std::nullopt;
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
  for (const AttrNumber varied : varied_columns) {
    if (std::ranges::count(all[0].columns, varied) == 0) all[0].columns.push_back(varied);
  }
  return all;
}

CostOptions Definition::cost_options() const {
  CostOptions options{cost_step, true,
                      has(Role::kReluctance) || has(Role::kReverseReluctance) || has(Role::kTurnReluctance)};
  for (const Variation& variation : variations) {
    options.cost_step = variation.step_after(options.cost_step);
    options.keeps_turn_costs &= variation.keeps_turn_costs;
    options.may_have_reluctance |=
        variation.has(Term::kReluctance) || variation.has(Term::kReverseReluctance);
  }
  return options;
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
  return find_definition(network, snapshot, 0);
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
  std::erase_if(definitions, [](const Definition& definition) { return definition.is_variant(); });
  std::ranges::sort(definitions, {}, &Definition::name);
  return definitions;
}

std::vector<Definition> all_definitions_with_variants() {
  const std::vector<Definition> parts = scan_definitions(InvalidOid, {}, nullptr);
  std::vector<Definition> definitions;
  std::ranges::copy_if(parts, std::back_inserter(definitions),
                       [](const Definition& part) { return !part.is_variant(); });
  add_variants(parts, definitions);
  std::ranges::sort(definitions, {}, &Definition::name);
  return definitions;
}

// Every write asks, so it goes by the views that depend on the id column.
std::vector<Definition> variants_of(const Definition& base) {
  assert(!base.is_variant());
  std::vector<Definition> parts;
  for (const Oid view : views_on(base.edges, base.column(Role::kId))) {
    if (view != base.view)
      std::ranges::move(scan_definitions(ClassOidIndexId, {oid_key(Anum_pg_class_oid, view)}, nullptr),
                        std::back_inserter(parts));
  }
  if (parts.empty()) return {};
  std::vector<Definition> family{base};
  family[0].varied_columns.clear();
  add_variants(std::move(parts), family);
  family.erase(family.begin());
  return family;
}

std::vector<std::string> names_of_variants_of(const std::string& network) {
  const std::vector<Definition> parts = scan_definitions(InvalidOid, {}, nullptr);
  std::vector<std::string> names{network};
  for (size_t next = 0; next < names.size(); ++next) {
    for (const Definition& part : parts) {
      if (part.is_variant() && name_stem(part.variations.back().parent) == name_stem(names[next]) &&
          std::ranges::count(names, part.name) == 0)
        names.push_back(part.name);
    }
  }
  return {names.rbegin(), names.rend() - 1};
}

Definition with_variants_columns(Definition base) {
  for (const Definition& variant : variants_of(base))
    base.varied_columns.insert(base.varied_columns.end(), variant.varied_columns.begin(),
                               variant.varied_columns.end());
  return base;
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
  if (definition.cost_step != 0) columns += number(definition.cost_step) + " AS cost_step, ";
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
