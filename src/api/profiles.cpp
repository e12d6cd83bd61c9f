#include <cmath>

#include "api/entry.h"
#include "pg/runtime/rows.h"
#include "profile/profile.h"
#include "profile/values.h"

extern "C" {
#include <utils/fmgrprotos.h>
#include <utils/jsonb.h>
}

namespace roadnet::api {
namespace {

Profile profile_of(const pg::Arguments& arguments) {
  arguments.required(0, "profile");
  return Profile(mode_named(in_lower_case(arguments.word(0, ""))));
}

template <class Visit>
void for_each_member(Datum object, const char* argument, const char* example, Visit visit) {
  Jsonb* json = pg::call([&] { return DatumGetJsonbP(object); });
  if (!JB_ROOT_IS_OBJECT(json)) {
    throw Error(sqlstate::kInvalidParameter, concat(argument, " is not a JSON object"),
                concat("Write it as ", example, "."));
  }
  JsonbIterator* members = pg::call([&] { return JsonbIteratorInit(&json->root); });
  JsonbValue item;
  std::string_view key;
  while (const JsonbIteratorToken token =
             pg::call([&] { return JsonbIteratorNext(&members, &item, true); })) {
    if (token == WJB_KEY) key = std::string_view(item.val.string.val, item.val.string.len);
    if (token == WJB_VALUE) visit(key, item);
  }
}

// NaN for anything but a number.
double number_in(const JsonbValue& value) {
  if (value.type != jbvNumeric) return std::nan("");
  return pg::call([&] {
    return DatumGetFloat8(DirectFunctionCall1(numeric_float8, NumericGetDatum(value.val.numeric)));
  });
}

Tags tags_in(Datum object) {
  Tags tags;
  for_each_member(object, "tags", R"({"highway": "primary"})",
                  [&](std::string_view key, const JsonbValue& value) {
                    if (value.type == jbvString)
                      tags.set(key, std::string_view(value.val.string.val, value.val.string.len));
                    if (value.type == jbvNumeric) tags.set(key, concat(number_in(value)));
                    if (value.type == jbvBool) tags.set(key, value.val.boolean ? "yes" : "no");
                  });
  return tags;
}

}  // namespace

ROADNET_FUNCTION(profile_speeds) {
  const Profile profile = profile_of(arguments);
  pg::Rows rows(arguments);
  for (const auto& [tag, kmh] : profile.table()) rows.add({tag, kmh});
  return pg::Rows::done();
}

ROADNET_FUNCTION(profile_costs) {
  Profile profile = profile_of(arguments);
  if (!arguments.is_null(3)) {
    for_each_member(
        arguments.datum(3), "speeds", R"({"highway=residential": 20})",
        [&](std::string_view tag, const JsonbValue& kmh) { profile.set_speed(tag, number_in(kmh)); });
  }
  pg::Rows rows(arguments);
  if (arguments.is_null(1) || arguments.is_null(2)) {
    rows.add({std::nullopt, std::nullopt});
  } else {
    const double length_m = arguments.non_negative(2, "length_m", 0);
    const Speeds speeds = profile.speeds(tags_in(arguments.datum(1)), length_m);
    rows.add({travel_seconds(length_m, speeds.forward_kmh), travel_seconds(length_m, speeds.backward_kmh)});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
