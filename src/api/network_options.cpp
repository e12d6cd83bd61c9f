#include "api/network_options.h"

#include <iomanip>

#include "api/entry.h"
#include "graph/weighing.h"
#include "pg/lines/json.h"
#include "pg/network/status.h"
#include "pg/runtime/rows.h"

extern "C" {
#include <utils/json.h>
}

namespace roadnet::api {
namespace {

constexpr std::array<const char*, 4> kOptions{"reluctance_column", "reverse_reluctance_column",
                                              "turn_reluctance_column", "cost_step"};
constexpr std::array kRoles{pg::Role::kReluctance, pg::Role::kReverseReluctance, pg::Role::kTurnReluctance};

std::string json_string(const std::string& text) {
  return pg::call([&] {
    StringInfo json = makeStringInfo();
    escape_json(json, text.c_str());
    return json->data;
  });
}

}  // namespace

Cost checked_cost_step(double step) {
  if (step > 0 && is_cost_step(step)) return step;
  throw Error(sqlstate::kInvalidParameter, concat("invalid value for cost_step: ", step),
              "Use a power of two, such as 1, 0.25 or 0.0625, which is 1/16.",
              "With another step, sums of costs would not be exact in binary.");
}

void read_network_options(Datum options, pg::Definition& definition, pg::NamedColumns& named) {
  const pg::Json object = pg::Json::of(options);
  if (!object.is_object()) {
    throw Error(sqlstate::kInvalidParameter, "options is not a JSON object",
                R"(Write it as {"reluctance_column": "reluctance", "cost_step": 0.0625}.)");
  }
  for (const auto& [key, value] : object.members()) {
    const size_t option = choose_word("a key of options", key, kOptions);
    if (value.is_null()) continue;
    const std::optional<double> number = value.number();
    const bool is_column = option < kRoles.size();
    if (is_column ? value.text().empty() : !number) {
      throw Error(sqlstate::kWrongType,
                  concat("option \"", key, "\" is not ", is_column ? "the name of a column" : "a number"),
                  is_column ? "Write it as a JSON string." : "Write it without quotes, as 0.0625.");
    }
    if (is_column) {
      named.at(static_cast<size_t>(kRoles.at(option))) = value.text();
    } else {
      definition.cost_step = checked_cost_step(number.value_or(0));
    }
  }
}

ROADNET_FUNCTION(list_options) {
  pg::Rows rows(arguments);
  for (const pg::NetworkReport& report : pg::report_networks()) {
    const pg::Definition& definition = report.definition;
    if (definition.is_variant()) continue;
    std::string members;
    const auto add = [&](const char* key, const std::string& value) {
      members += concat(members.empty() ? "\"" : ", \"", key, "\": ", value);
    };
    for (size_t option = 0; option < kRoles.size(); ++option) {
      if (const pg::Role role = kRoles.at(option); definition.has(role))
        add(kOptions.at(option),
            json_string(pg::column_name(definition.table_of(role), definition.column(role))));
    }
    if (definition.cost_step != 0) add(kOptions.back(), concat(std::setprecision(17), definition.cost_step));
    rows.add({definition.name, "{" + members + "}"});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
