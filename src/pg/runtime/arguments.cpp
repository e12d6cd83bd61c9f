#include "pg/runtime/arguments.h"

#include "base/monitor.h"

namespace roadnet::pg {

std::string_view Arguments::text_of(Datum value) {
  auto* packed = reinterpret_cast<varlena*>(DatumGetPointer(value));
  if (VARATT_IS_COMPRESSED(packed) || VARATT_IS_EXTERNAL(packed))
    packed = call([&] { return pg_detoast_datum_packed(packed); });
  return {VARDATA_ANY(packed), VARSIZE_ANY_EXHDR(packed)};
}

Datum Arguments::required(int i, const char* name) const {
  if (is_null(i))
    throw Error(sqlstate::kNullValue, concat(name, " must not be NULL"),
                concat("Pass a value for ", name, "."));
  return datum(i);
}

std::optional<std::string> Arguments::text(int i) const {
  if (is_null(i)) return std::nullopt;
  return std::string(text_of(datum(i)));
}

double Arguments::non_negative(int i, const char* name, double if_null) const {
  return require_non_negative(is_null(i) ? if_null : DatumGetFloat8(datum(i)), name);
}

uint32_t Arguments::positive(int i, const char* name, uint32_t if_null) const {
  if (is_null(i)) return if_null;
  const int32_t value = DatumGetInt32(datum(i));
  if (value >= 1) return value;
  throw Error(sqlstate::kInvalidParameter, concat("invalid value for ", name, ": ", value),
              "Use a number that is 1 or more.");
}

double require_non_negative(double value, const char* name) {
  if (value >= 0) return value;
  throw Error(sqlstate::kInvalidParameter, concat("invalid value for ", name, ": ", value),
              "Use a number that is 0 or more.");
}

std::vector<std::optional<Datum>> elements_of(Datum value) {
  auto* array = reinterpret_cast<ArrayType*>(DatumGetPointer(value));
  if (VARATT_IS_EXTENDED(array)) array = call([&] { return DatumGetArrayTypeP(value); });
  if (ARR_NDIM(array) == 0) return {};
  Datum* values = nullptr;
  bool* nulls = nullptr;
  int count = 0;
  call([&] {
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
    deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment, &values, &nulls, &count);
  });
  std::vector<std::optional<Datum>> all(count);
  for (int at = 0; at < count; ++at) {
    if (!nulls[at]) all[at] = values[at];
  }
  return all;
}

IdList Arguments::ids(int i) const {
  IdList all;
  for (const std::optional<Datum>& element : elements(i)) {
    all.push_back(element ? std::optional(DatumGetInt64(*element)) : std::nullopt);
  }
  return all;
}

IdList Arguments::distinct_ids(int i) const {
  IdList all = ids(i);
  std::erase(all, std::nullopt);
  sort_without_repeats(all);
  return all;
}

}  // namespace roadnet::pg
