#include "pg/network/variants.h"

#include "api/entry.h"
#include "api/network_options.h"
#include "pg/network/status.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {

ROADNET_FUNCTION(create_variant) {
  arguments.required(0, "name");
  arguments.required(1, "network");
  pg::create_variant(
      {arguments.text(0).value_or(""),
       arguments.text(1).value_or(""),
       {arguments.text(2), arguments.text(3), arguments.text(4), arguments.text(5), arguments.text(8)},
       arguments.boolean(6, true),
       arguments.is_null(9) ? 0 : checked_cost_step(DatumGetFloat8(arguments.datum(9)))},
      arguments.boolean(7, false));
  return kVoid;
}

ROADNET_FUNCTION(list_variants) {
  pg::Rows rows(arguments);
  for (const pg::NetworkReport& report : pg::report_networks()) {
    if (!report.definition.is_variant()) continue;
    const pg::Variation& variation = report.definition.variations.back();
    const pg::BriefLocks locks;
    const bool can_read_names =
        pg::call([&] { return ConditionalLockRelationOid(variation.edges, AccessShareLock); });
    const pg::VariantText text = can_read_names ? pg::text_of(variation) : pg::VariantText{};
    const auto term = [&](pg::Term which) { return pg::Value(text.terms.at(static_cast<size_t>(which))); };
    const Cost step = report.definition.cost_options().cost_step;
    rows.add({variation.name, variation.parent, term(pg::Term::kCondition), term(pg::Term::kCost),
              term(pg::Term::kReverseCost), term(pg::Term::kReluctance), variation.keeps_turn_costs,
              term(pg::Term::kReverseReluctance), step == 0 ? std::nullopt : std::optional(step),
              report.is_current, report.bytes});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
