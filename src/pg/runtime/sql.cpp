#include "pg/runtime/sql.h"

#include <bit>
#include <map>

#include "pg/runtime/indexes.h"

extern "C" {
#include <catalog/pg_extension.h>
#include <commands/extension.h>
#include <executor/spi.h>
}

namespace roadnet::pg {
namespace {

struct Receiver {
  DestReceiver base;
  const std::function<void(SqlRow)>* visit;
  MemoryContext row_memory;
  std::exception_ptr* failure;
};

bool receive(TupleTableSlot* slot, DestReceiver* self) {
  const auto* receiver = reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  MemoryContext outer = MemoryContextSwitchTo(receiver->row_memory);
  enter([&] {
    try {
      (*receiver->visit)({slot});
    } catch (const Error&) {
      *receiver->failure =
          std::current_exception();  // ends the query in good order, so the caller may handle it
    }
  });
  MemoryContextSwitchTo(outer);
  MemoryContextReset(receiver->row_memory);
  return !*receiver->failure;
}

void run(const char* sql, const SPIExecuteOptions& options, SPIPlanPtr plan = nullptr) {
  const int status =
      plan != nullptr ? SPI_execute_plan_extended(plan, &options) : SPI_execute_extended(sql, &options);
  if (status < 0) elog(ERROR, "could not run \"%s\": %s", sql, SPI_result_code_string(status));
}

// Called under a guard.
ParamListInfo parameter_list(std::span<const Parameter> parameters) {
  ParamListInfo list = makeParamList(static_cast<int>(parameters.size()));
  for (size_t i = 0; i < parameters.size(); ++i)
    list->params[i] = {parameters[i].value, false, PARAM_FLAG_CONST, parameters[i].type};
  return list;
}

// Null once there are too many to keep. PostgreSQL plans a kept query again when its tables change.
SPIPlanPtr kept_plan(const std::string& query, std::span<const Parameter> parameters) {
  constexpr size_t kMostPlans = 500;
  static std::map<std::pair<std::vector<Oid>, std::string>, SPIPlanPtr> plans;
  std::vector<Oid> types;
  for (const Parameter& parameter : parameters) types.push_back(parameter.type);
  if (const auto found = plans.find({types, query}); found != plans.end()) return found->second;
  if (plans.size() >= kMostPlans) return nullptr;
  SPIPlanPtr plan = call([&] {
    SPI_connect();
    SPIPlanPtr prepared = SPI_prepare_cursor(query.c_str(), static_cast<int>(types.size()), types.data(),
                                             CURSOR_OPT_GENERIC_PLAN);
    SPI_keepplan(prepared);
    SPI_finish();
    return prepared;
  });
  return plans[{types, query}] = plan;
}

Oid look_up_postgis_schema() {
  const Oid extension = get_extension_oid("postgis", false);
#if PG_VERSION_NUM >= 160000
  return get_extension_schema(extension);
#else
  Relation catalog = table_open(ExtensionRelationId, AccessShareLock);
  ScanKeyData key;
  ScanKeyInit(&key, Anum_pg_extension_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(extension));
  SysScanDesc scan = systable_beginscan(catalog, ExtensionOidIndexId, true, nullptr, 1, &key);
  HeapTuple tuple = systable_getnext(scan);
  const Oid schema =
      tuple == nullptr ? InvalidOid : reinterpret_cast<Form_pg_extension>(GETSTRUCT(tuple))->extnamespace;
  systable_endscan(scan);
  table_close(catalog, AccessShareLock);
  return schema;
#endif
}

// The catalog of extensions has no cache, but that of types has, and PostGIS's types lie in its schema.
Oid postgis_schema() {
  static Oid geometry = InvalidOid;
  if (HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(geometry))) {
    const auto* type = reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple));
    const Oid schema = strcmp(NameStr(type->typname), "geometry") == 0 ? type->typnamespace : InvalidOid;
    ReleaseSysCache(tuple);
    if (schema != InvalidOid) return schema;
  }
  const Oid schema = look_up_postgis_schema();
  geometry =
      GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("geometry"), ObjectIdGetDatum(schema));
  return schema;
}

}  // namespace

std::string_view SqlRow::text(int column) const {
  if (is_null(column)) return {};
  const bytea* value = call([&] { return DatumGetByteaPP((*this)[column]); });
  return {VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)};
}

Parameter int8_array(std::span<const int64_t> values) {
  if (values.empty())
    return {INT8ARRAYOID, call([] { return PointerGetDatum(construct_empty_array(INT8OID)); })};
  const size_t bytes = ARR_OVERHEAD_NONULLS(1) + values.size_bytes();
  auto* array = static_cast<ArrayType*>(call([&] { return palloc(bytes); }));
  *array = {.vl_len_ = 0, .ndim = 1, .dataoffset = 0, .elemtype = INT8OID};
  SET_VARSIZE(array, bytes);
  ARR_DIMS(array)[0] = static_cast<int>(values.size());
  ARR_LBOUND(array)[0] = 1;
  std::memcpy(ARR_DATA_PTR(array), values.data(), values.size_bytes());
  return {INT8ARRAYOID, PointerGetDatum(array)};
}

void for_each_row(const std::string& query, std::span<const Parameter> parameters,
                  const std::function<void(SqlRow)>& visit, Planning plan) {
  const WithoutLateIndexes planning;
  SPIPlanPtr kept = plan == Planning::kKeep ? kept_plan(query, parameters) : nullptr;
  std::exception_ptr failure;
  call([&] {
    SPI_connect();
    Receiver receiver{*None_Receiver, &visit,
                      AllocSetContextCreate(CurrentMemoryContext, "roadnet row", ALLOCSET_DEFAULT_SIZES),
                      &failure};
    receiver.base.receiveSlot = receive;
    receiver.base.mydest = DestTuplestore;  // SPI treats results for DestNone as discarded
    SPIExecuteOptions options{};
    options.read_only = true;
    options.dest = &receiver.base;
    options.params = parameter_list(parameters);
    run(query.c_str(), options, kept);
    SPI_finish();
  });
  if (failure) std::rethrow_exception(failure);
}

uint64_t execute(const std::string& statement, std::span<const Parameter> parameters) {
  return call([&] {
    SPI_connect();
    SPIExecuteOptions options{};
    options.params = parameter_list(parameters);
    run(statement.c_str(), options);
    const uint64_t rows = SPI_processed;
    SPI_finish();
    return rows;
  });
}

RunAs::RunAs(Oid role, Settings settings) {
  GetUserIdAndSecContext(&outer_role_, &outer_context_);
  call([&] {
    // Forced row security is lifted for the owner, as it is for foreign keys: an index must hold every row.
    SetUserIdAndSecContext(role, outer_context_ | SECURITY_LOCAL_USERID_CHANGE |
                                     SECURITY_RESTRICTED_OPERATION | SECURITY_NOFORCE_RLS);
    settings_level_ = NewGUCNestLevel();
    if (settings == kKeepSettings) return;
    for (const auto& [name, value] :
         {std::pair("search_path", "pg_catalog, pg_temp"), {"row_security", "off"}, {"jit", "off"}}) {
      set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
    }
  });
}

RunAs::~RunAs() {
  if (aborting) return;
  AtEOXact_GUC(false, settings_level_);
  SetUserIdAndSecContext(outer_role_, outer_context_);
}

std::string wkb_sql(const std::string& geometry) {
  const std::string gis = postgis_prefix();
  return concat(gis, "ST_AsBinary(", gis, "ST_Force2D(", geometry, "), ",
                std::endian::native == std::endian::little ? "'NDR')" : "'XDR')");
}

std::string postgis_schema_name() {
  return call([] { return get_namespace_name(postgis_schema()); });
}

std::string postgis_prefix() { return quoted_name(postgis_schema_name()) + "."; }

Oid postgis_type(const char* name) {
  return call([&] {
    return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                           ObjectIdGetDatum(postgis_schema()));
  });
}

}  // namespace roadnet::pg
