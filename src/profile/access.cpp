#include "profile/access.h"

#include <algorithm>
#include <string>

#include "profile/values.h"

namespace roadnet {
namespace {

// Of a list, such as "agricultural;destination", any one is enough. A value that is not known here names a
// group that we are not part of.
std::optional<Access> access_named(std::string_view list) {
  if (list.empty() || list == "unknown") return std::nullopt;
  Access best = Access::kNo;
  for (const std::string_view value : list_items(list, ";,")) {
    if (is_one_of(value, {"yes", "designated", "permissive", "official", "public", "discouraged",
                          "optional_sidepath"})) {
      return Access::kYes;
    }
    if (value == "dismount") best = Access::kDismount;
    if (is_one_of(value, {"destination", "customers"})) best = std::max(best, Access::kLocal);
  }
  return best;
}

std::optional<Access> narrowed(std::optional<Access> access, std::string_view conditional) {
  if (!access) return access;
  for (const std::string_view value : conditional_values(conditional)) {
    access = std::min(*access, access_named(value).value_or(Access::kYes));
  }
  return access;
}

// What one key says, given what the wider ones said.
std::optional<Access> refined(std::optional<Access> access, const Tags& tags, std::string_view key,
                              std::optional<Heading> heading) {
  if (const auto own = access_named(tags.get(key))) access = own;
  access = narrowed(access, tags.get(key, "conditional"));
  if (!heading) return access;
  const bool is_forward = *heading == Heading::kForward;
  if (const auto own = access_named(tags.get(key, is_forward ? "forward" : "backward"))) access = own;
  return narrowed(access, tags.get(key, is_forward ? "forward:conditional" : "backward:conditional"));
}

// Whether a barrier of this kind lets the mode by, when no tag says.
bool lets_by(const Tags& node, Mode mode) {
  const std::string_view barrier = node.get("barrier");
  if (is_one_of(barrier, {"", "no", "none", "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam",
                          "hampshire_gate", "bump_gate", "toll_booth", "border_control", "cattle_grid",
                          "entrance", "height_restrictor", "sally_port", "arch", "checkpoint", "coupure"})) {
    return true;
  }
  if (is_one_of(barrier, {"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch"})) return false;
  if (barrier == "kerb")
    return mode != Mode::kCar || is_one_of(node.get("kerb"), {"lowered", "flush", "no", "rolled"}) ||
           node.get("highway") == "crossing";
  if (is_one_of(barrier, {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}))
    return mode == Mode::kFoot;
  return mode != Mode::kCar;
}

}  // namespace

Access tagged_access(const Tags& tags, Mode mode, std::optional<Heading> heading, bool by_default) {
  // Nothing stands for "not meant for this mode, and no tag has said otherwise yet".
  std::optional<Access> access;
  if (by_default) access = refined(Access::kYes, tags, "access", heading);
  const auto kinds = traffic_kinds(mode);
  for (size_t index = kinds.size(); index-- > 0;) {
    if (kinds[index] == "vehicle" && !by_default) continue;
    if (const auto own = access_named(tags.get("access", kinds[index]))) access = own;
    access = refined(access, tags, kinds[index], heading);
  }
  if (access == Access::kDismount && mode != Mode::kBike)
    return mode == Mode::kFoot ? Access::kYes : Access::kNo;
  return access.value_or(Access::kNo);
}

bool stops_at(const Tags& node, Mode mode) {
  if (node.get("locked") == "yes" && node.has("barrier"))
    return tagged_access(node, mode, {}, false) == Access::kNo;
  return tagged_access(node, mode, std::nullopt, lets_by(node, mode)) == Access::kNo;
}

std::vector<std::string_view> restrictions_for(const Tags& relation, Mode mode) {
  const std::string_view type = relation.get("type");
  const auto kinds = traffic_kinds(mode);
  // A restriction that names no kind of traffic is for vehicles.
  bool is_meant = type == "restriction" && mode != Mode::kFoot;
  for (const std::string_view kind : kinds) {
    if (list_has(relation.get("except"), kind)) return {};
    is_meant = is_meant || type == "restriction:" + std::string(kind);
  }
  std::vector<std::string_view> values;
  const auto read = [&](const std::string& key) {
    if (relation.has(key)) values = {relation.get(key)};
    for (const std::string_view value : conditional_values(relation.get(key, "conditional")))
      values.push_back(value);
  };
  if (is_meant) read("restriction");
  for (size_t index = kinds.size(); index-- > 0;) read("restriction:" + std::string(kinds[index]));
  // A ban on turning at a red light leaves the turn itself legal.
  std::erase_if(values, [](std::string_view value) {
    return !(value.starts_with("no_") || value.starts_with("only_")) || value.ends_with("_on_red");
  });
  return values;
}

}  // namespace roadnet
