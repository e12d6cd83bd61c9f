#include "pg/lines/overture.h"

#include <cmath>
#include <map>

#include "base/monitor.h"

namespace roadnet::pg {
namespace {

// Positions are rounded, so one this near to a shape point or to another cut is the same place.
constexpr double kSamePlace = 0.05;  // metres

std::optional<Heading> heading_of(const Json& word) {
  if (word.text().empty()) return std::nullopt;
  return word.text() == "forward" ? Heading::kForward : Heading::kBackward;
}

bool covers(const Json& rule, double position) {
  const std::vector<Json> range = rule["between"].elements();
  return range.size() != 2 || (range[0].number() <= position && position <= range[1].number());
}

std::string_view osm_kind(std::string_view mode) {
  return mode == "car" ? "motorcar" : mode == "truck" ? "hgv" : mode;
}

bool is_for_some(const Json& when) { return !when["using"].is_null() || !when["recognized"].is_null(); }

std::string access_value(const Json& rule) {
  const Json when = rule["when"];
  if (rule["access_type"].text() == "denied") return "no";
  if (when["using"].contains("at_destination")) return "destination";
  if (when["using"].contains("as_customer")) return "customers";
  return is_for_some(when) ? "private" : "yes";
}

void add_size_limits(const Json& rule, Tags& tags) {
  for (const Json& limit : rule["when"]["vehicle"].elements()) {
    const bool is_over = limit["comparison"].text().starts_with("greater");
    const auto value = limit["value"].number();
    if (value && is_over == (rule["access_type"].text() == "denied"))
      tags.set(concat("max", limit["dimension"].text()), concat(*value, " ", limit["unit"].text()));
  }
}

void add_access(const Json& rule, Tags& tags) {
  const Json when = rule["when"];
  if (!when["vehicle"].is_null()) return add_size_limits(rule, tags);
  std::string value = access_value(rule);
  if (value == "no" && is_for_some(when)) return;
  const std::optional<Heading> heading = heading_of(when["heading"]);
  const bool at_times = !when["during"].is_null();
  const auto set = [&](const std::string& key, const std::string& text) {
    if (!at_times) return tags.set(key, text);
    const std::string_view earlier = tags.get(key + ":conditional");
    tags.set(key + ":conditional",
             concat(earlier, earlier.empty() ? "" : "; ", text, " @ (", when["during"].text(), ")"));
  };
  const std::vector<Json> modes = when["mode"].elements();
  // This is how a one-way street is written, and it does not bind walkers.
  if (modes.empty() && heading && value == "no") {
    const char* one_way = heading == Heading::kBackward ? "yes" : "-1";
    return set("oneway", tags.has("oneway") && tags.get("oneway") != one_way ? "reversible" : one_way);
  }
  const std::string suffix = heading ? concat(":", when["heading"].text()) : "";
  if (modes.empty()) set("access" + suffix, value);
  for (const Json& mode : modes) {
    set(concat(osm_kind(mode.text()), suffix), value);
    const bool is_contraflow =
        value == "yes" && heading && tags.get("oneway") == (heading == Heading::kBackward ? "yes" : "-1");
    if (is_contraflow && !at_times) tags.set(concat("oneway:", osm_kind(mode.text())), "no");
  }
}

bool binds(const Json& when, Mode mode) {
  if (is_for_some(when) || !when["vehicle"].is_null()) return false;
  if (when["mode"].is_null()) return mode != Mode::kFoot;
  return std::ranges::any_of(when["mode"].elements(), [&](const Json& named) {
    return std::ranges::count(traffic_kinds(mode), osm_kind(named.text())) > 0;
  });
}

Tags tags_at(const OvertureSegment& segment, double position) {
  const auto each = [&](const Json& rules, const std::function<void(const Json&)>& apply) {
    for (const Json& rule : rules.elements()) {
      if (covers(rule, position)) apply(rule);
    }
  };
  Tags tags;
  if (segment.subtype == "water") tags.set("route", "ferry");
  std::string_view subclass = segment.subclass;
  each(segment.subclasses, [&](const Json& rule) { subclass = rule["value"].text(); });
  if (segment.subtype.empty() || segment.subtype == "road") {
    const bool is_link = subclass == "link" && is_one_of(segment.road_class, {"motorway", "trunk", "primary",
                                                                              "secondary", "tertiary"});
    tags.set("highway",
             segment.road_class == "unknown" ? "road" : concat(segment.road_class, is_link ? "_link" : ""));
  }
  if (segment.road_class == "service" && !subclass.empty()) tags.set("service", subclass);
  each(segment.access, [&](const Json& rule) { add_access(rule, tags); });
  if (!tags.has("oneway")) tags.set("oneway", "no");  // Overture leaves nothing implied
  each(segment.surfaces, [&](const Json& rule) { tags.set("surface", rule["value"].text()); });
  each(segment.flags, [&](const Json& rule) {
    for (const auto& [flag, key] : {std::pair("is_bridge", "bridge"),
                                    {"is_tunnel", "tunnel"},
                                    {"is_under_construction", "construction"},
                                    {"is_abandoned", "abandoned"}}) {
      if (rule["values"].contains(flag)) tags.set(key, "yes");
    }
  });
  each(segment.speed_limits, [&](const Json& rule) {
    const Json when = rule["when"];
    const auto limit = rule["max_speed"]["value"].number();
    if (!limit || !when["during"].is_null() || !binds(when, Mode::kCar)) return;
    tags.set(concat("maxspeed", when["heading"].is_null() ? "" : ":", when["heading"].text()),
             concat(*limit, " ", rule["max_speed"]["unit"].text()));
  });
  return tags;
}

// A line, and how far along it each point is.
class MeasuredShape {
 public:
  MeasuredShape(const Shape& shape, Ruler ruler) : shape_(shape), ruler_(ruler) {
    for (size_t i = 1; i < shape.size(); ++i)
      along_.push_back(along_.back() + ruler.length(std::span(shape.measured).subspan(i - 1, 2)));
  }

  double length() const { return along_.back(); }

  double metres_at(double position) const {
    const double metres = std::clamp(position, 0.0, 1.0) * length();
    const auto after = std::ranges::lower_bound(along_, metres);
    const double nearest =
        after != along_.begin() && metres - *(after - 1) < *after - metres ? *(after - 1) : *after;
    return std::abs(nearest - metres) <= kSamePlace ? nearest : metres;
  }

  Shape cut(double from, double to) const {
    Shape piece;
    piece.push_back(at(from));
    for (auto i = static_cast<size_t>(std::ranges::upper_bound(along_, from) - along_.begin());
         i < along_.size() && along_[i] < to; ++i)
      piece.push_back(shape_[i]);
    piece.push_back(at(to));
    return piece;
  }

 private:
  Location at(double metres) const {
    const auto next = static_cast<size_t>(std::ranges::lower_bound(along_, metres) - along_.begin());
    if (next == 0) return shape_[0];
    return between(shape_[next - 1], shape_[next],
                   (metres - along_[next - 1]) / (along_[next] - along_[next - 1]), ruler_);
  }

  const Shape& shape_;
  Ruler ruler_;
  std::vector<double> along_{0};
};

}  // namespace

std::vector<OvertureSegment::Span> OvertureSegment::spans(const Shape& shape, Ruler ruler,
                                                          NodeIds& nodes) const {
  const MeasuredShape line(shape, ruler);
  std::multimap<double, Junction> cuts;  // by metres
  for (const Json& connector : connectors.elements()) {
    const std::optional<double> at = connector["at"].number();
    if (!at || connector["connector_id"].text().empty()) {
      throw Error(sqlstate::kInvalidParameter,
                  concat("a connector of segment \"", id, "\" lacks connector_id or at"),
                  "Load the column \"connectors\" whole, as JSON.");
    }
    cuts.emplace(line.metres_at(*at), nodes.junction(connector["connector_id"].text()));
  }
  const auto cut_at = [&](double position) {
    const double metres = line.metres_at(position);
    const auto near = cuts.lower_bound(metres - kSamePlace);
    if (near == cuts.end() || near->first > metres + kSamePlace) cuts.emplace(metres, nodes.junction({}));
  };
  cut_at(0);
  cut_at(1);
  for (const Json* rules : {&access, &speed_limits, &surfaces, &flags, &subclasses}) {
    for (const Json& rule : rules->elements()) {
      for (const Json& end : rule["between"].elements()) cut_at(end.number().value_or(0));
    }
  }
  std::vector<Span> result;
  for (auto from = cuts.begin(), to = std::next(from); to != cuts.end(); from = to++) {
    check_interrupts();
    result.push_back({line.cut(from->first, to->first), from->second, to->second,
                      tags_at(*this, (from->first + to->first) / 2 / line.length())});
  }
  return result;
}

std::vector<Transition> OvertureSegment::transitions(Mode mode, NodeIds& nodes) const {
  std::vector<Transition> result;
  for (const Json& rule : prohibited.elements()) {
    if (!binds(rule["when"], mode)) continue;
    Transition& transition = result.emplace_back(Transition{
        std::string(id), heading_of(rule["when"]["heading"]), {}, heading_of(rule["final_heading"])});
    for (const Json& step : rule["sequence"].elements())
      transition.steps.push_back(
          {nodes.junction(step["connector_id"].text()), std::string(step["segment_id"].text())});
  }
  return result;
}

}  // namespace roadnet::pg
