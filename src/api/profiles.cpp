#include <cmath>

#include "api/entry.h"
#include "base/options.h"
#include "pg/lines/json.h"
#include "pg/runtime/rows.h"
#include "profile/profile.h"

namespace roadnet::api {
namespace {

Profile profile_of(const pg::Arguments& arguments) {
  arguments.required(0, "profile");
  return Profile(mode_named(lower_case(arguments.word(0, ""))));
}

pg::Json object_in(Datum jsonb, const char* argument, const char* example) {
  const pg::Json json = pg::Json::of(jsonb);
  if (!json.is_object()) {
    throw Error(sqlstate::kInvalidParameter, concat(argument, " is not a JSON object"),
                concat("Write it as ", example, "."));
  }
  return json;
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
    const pg::Json speeds = object_in(arguments.datum(3), "speeds", R"({"highway=residential": 20})");
    for (const auto& [tag, kmh] : speeds.members())
      profile.set_speed(tag, kmh.number().value_or(std::nan("")));
  }
  pg::Rows rows(arguments);
  if (arguments.is_null(1) || arguments.is_null(2)) {
    rows.add({std::nullopt, std::nullopt});
  } else {
    const double length_m = arguments.non_negative(2, "length_m", 0);
    const Tags tags = pg::tags_of(object_in(arguments.datum(1), "tags", R"({"highway": "primary"})"));
    const Speeds speeds = profile.speeds(tags, length_m);
    rows.add({travel_seconds(length_m, speeds.forward_kmh), travel_seconds(length_m, speeds.backward_kmh)});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
