#include "profile/oneway.h"

#include <optional>
#include <string>

#include "profile/values.h"

namespace roadnet {
namespace {

std::optional<OpenWays> ways_named(std::string_view value) {
  if (is_one_of(value, {"yes", "true", "1"})) return OpenWays::kForward;
  if (is_one_of(value, {"-1", "reverse"})) return OpenWays::kBackward;
  if (is_one_of(value, {"no", "false", "0", "alternating"})) return OpenWays::kBoth;
  if (value == "reversible") return OpenWays::kNeither;
  return std::nullopt;
}

OpenWays narrowed(OpenWays ways, std::string_view conditional) {
  for (const std::string_view value : conditional_values(conditional)) {
    const OpenWays at_times = ways_named(value).value_or(OpenWays::kBoth);
    if (at_times != OpenWays::kBoth && at_times != ways)
      ways = ways == OpenWays::kBoth ? at_times : OpenWays::kNeither;
  }
  return ways;
}

bool has_contraflow(const Tags& way, OpenWays traffic) {
  const std::string_view against = traffic == OpenWays::kBackward ? "yes" : "-1";
  for (const std::string_view key : {"cycleway", "cycleway:left", "cycleway:right", "cycleway:both"}) {
    const std::string_view lane = way.get(key);
    if (lane.starts_with("opposite")) return true;
    if (!is_one_of(lane, {"", "no", "none", "separate"}) &&
        is_one_of(way.get(key, "oneway"), {against, "no"})) {
      return true;
    }
  }
  return is_one_of(way.get("bicycle", traffic == OpenWays::kBackward ? "forward" : "backward"),
                   {"yes", "designated"});
}

OpenWays ways_without_exceptions(const Tags& way, Mode mode) {
  if (mode == Mode::kFoot) {
    // On a street, or a path that is shared with cyclists, `oneway` speaks of the vehicles.
    const bool is_for_walkers = is_one_of(way.get("highway"), {"footway", "steps", "corridor"}) &&
                                is_one_of(way.get("bicycle"), {"", "no", "dismount"});
    const std::string_view conveying = way.get("conveying");
    if (conveying == "forward") return OpenWays::kForward;
    if (conveying == "backward") return OpenWays::kBackward;
    return is_for_walkers ? ways_named(way.get("oneway")).value_or(OpenWays::kBoth) : OpenWays::kBoth;
  }
  const OpenWays traffic = tagged_ways(way);
  if (mode == Mode::kBike && has_contraflow(way, traffic)) return OpenWays::kBoth;
  return narrowed(traffic, way.get("oneway:conditional"));
}

}  // namespace

bool is_roundabout(const Tags& way) { return is_one_of(way.get("junction"), {"roundabout", "circular"}); }

OpenWays tagged_ways(const Tags& way) {
  if (const auto ways = ways_named(way.get("oneway"))) return *ways;
  const bool is_implied = is_roundabout(way) || is_one_of(way.get("highway"), {"motorway", "motorway_link"});
  return is_implied ? OpenWays::kForward : OpenWays::kBoth;
}

OpenWays tagged_ways(const Tags& way, Mode mode) {
  OpenWays ways = ways_without_exceptions(way, mode);
  const auto kinds = traffic_kinds(mode);
  for (size_t index = kinds.size(); index-- > 0;) {
    const auto own = ways_named(way.get("oneway", kinds[index]));
    // Beside oneway=-1, mappers write "yes" both for "along the way" and for "this traffic is bound too".
    if (own == OpenWays::kForward && tagged_ways(way) == OpenWays::kBackward) return OpenWays::kNeither;
    ways = own.value_or(ways);
    ways = narrowed(ways, way.get("oneway:" + std::string(kinds[index]), "conditional"));
  }
  return ways;
}

}  // namespace roadnet
