#include "lines/osm_columns.h"

#include "base/options.h"
#include "profile/values.h"

namespace roadnet {
namespace {

// Takes a string in quotes off the front.
std::optional<std::string> take_quoted(std::string_view& text) {
  text = trimmed(text);
  if (text.empty() || (text[0] != '"' && text[0] != '\'')) return std::nullopt;
  std::string value;
  for (size_t i = 1; i < text.size(); ++i) {
    if (text[i] == text[0]) {
      text = trimmed(text.substr(i + 1));
      return value;
    }
    if (text[i] == '\\' && i + 1 < text.size()) ++i;
    value += text[i];
  }
  return std::nullopt;
}

bool take(std::string_view& text, std::string_view word) {
  if (!text.starts_with(word)) return false;
  text = trimmed(text.substr(word.size()));
  return true;
}

}  // namespace

std::optional<std::string> key_of_column(std::string_view column) {
  std::string name = lower_case(column);
  for (const std::string_view key :
       {"motor_vehicle", "oneway:bicycle", "oneway_bicycle", "bicycle_road", "cyclestreet", "construction"}) {
    if (name == key.substr(0, kShapefileNameLength)) name = key;
  }
  if (is_one_of(name,
                {"highway",      "railway",  "waterway",  "junction",     "service",     "route",  "duration",
                 "area",         "surface",  "tracktype", "smoothness",   "motorroad",   "toll",   "ford",
                 "construction", "man_made", "sac_scale", "bicycle_road", "cyclestreet", "bridge", "tunnel"}))
    return name;
  for (const std::string_view key :
       {"oneway", "access", "vehicle", "motor_vehicle", "motorcar", "hgv", "bicycle", "foot", "cycleway",
        "sidewalk", "maxspeed", "maxheight", "maxweight"}) {
    if (!name.starts_with(key) ||
        (name.size() > key.size() && name[key.size()] != ':' && name[key.size()] != '_'))
      continue;
    // Most programs write a colon as an underscore.
    if (name.find(':') == std::string::npos)
      std::replace(name.begin() + std::ssize(key), name.end(), '_', ':');
    if (name == "oneway:motor:vehicle") return "oneway:motor_vehicle";
    return name;
  }
  return std::nullopt;
}

bool read_hstore(std::string_view text, Tags& tags) {
  if (trimmed(text).ends_with(',')) return false;
  for (text = trimmed(text); !text.empty(); take(text, ",")) {
    const std::optional<std::string> key = take_quoted(text);
    if (!key || !take(text, "=>")) return false;
    if (take(text, "NULL")) continue;
    const std::optional<std::string> value = take_quoted(text);
    if (!value) return false;
    tags.set(*key, *value);
  }
  return true;
}

bool is_osm_class(std::string_view value) {
  const std::string first = listed_values(trimmed(value))[0];
  std::string_view name = std::string_view(first).substr(0, first.find(';'));
  if (name.ends_with("_link")) name.remove_suffix(5);
  return name.starts_with("track_grade") ||
         is_one_of(name,
                   {"motorway",    "trunk",         "primary",    "secondary", "tertiary", "unclassified",
                    "residential", "living_street", "service",    "road",      "unknown",  "track",
                    "busway",      "bus_guideway",  "pedestrian", "footway",   "path",     "steps",
                    "cycleway",    "bridleway",     "corridor",   "platform",  "elevator", "raceway",
                    "via_ferrata", "construction",  "proposed"});
}

void read_feature_class(std::string_view feature_class, Tags& tags) {
  if (take(feature_class, "track_")) {
    tags.set("highway", "track");
    tags.set("tracktype", feature_class);
  } else {
    tags.set("highway", feature_class == "unknown" ? "road" : feature_class);
  }
}

bool has_roundabouts(std::string_view highway) {
  return highway.ends_with("_link") ||
         is_one_of(highway, {"trunk", "primary", "secondary", "tertiary", "unclassified", "residential"});
}

std::vector<std::string> listed_values(std::string_view text) {
  std::vector<std::string> values;
  std::string_view rest = text;
  if (take(rest, "[")) {
    for (; const auto value = take_quoted(rest); take(rest, ",")) values.push_back(*value);
  }
  if (values.empty() || rest != "]") return {std::string(text)};
  return values;
}

}  // namespace roadnet
