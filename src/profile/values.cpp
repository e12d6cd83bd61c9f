#include "profile/values.h"

#include <algorithm>
#include <cmath>

#include "base/options.h"
#include "profile/tags.h"

namespace roadnet {
namespace {

constexpr double kMetresPerFoot = 0.3048;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::optional<double> if_positive(double number) {
  return number > 0 && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

bool is_for_special_vehicles(std::string_view condition) {
  const std::string text = lower_case(condition);
  const auto mentions = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const bool is_about_size = mentions("weight") || mentions("axleload") || mentions("length") ||
                             mentions("height") || mentions("width");
  return (is_about_size && mentions(">")) || mentions("hazmat") || mentions("trailer") || mentions("caravan");
}

std::optional<double> iso_seconds(std::string_view text) {
  double seconds = 0;
  while (!text.empty()) {
    if (text.front() == 'T') text.remove_prefix(1);
    const auto part = parse_quantity(text);
    if (!part || part->unit.empty()) return std::nullopt;
    switch (part->unit.front()) {
      case 'D':
        seconds += part->number * 86400;
        break;
      case 'H':
        seconds += part->number * 3600;
        break;
      case 'M':
        seconds += part->number * 60;
        break;
      case 'S':
        seconds += part->number;
        break;
      default:
        return std::nullopt;
    }
    text = part->unit.substr(1);
  }
  return if_positive(seconds);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  const size_t first = text.find_first_not_of(kSpaces);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpaces) - first + 1);
}

std::vector<std::string_view> list_items(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> items;
  size_t start = 0;
  int depth = 0;
  for (size_t at = 0; at <= text.size(); ++at) {
    if (at == text.size() || (depth <= 0 && separators.find(text[at]) != std::string_view::npos)) {
      if (const auto item = trimmed(text.substr(start, at - start)); !item.empty()) items.push_back(item);
      start = at + 1;
    } else {
      depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
    }
  }
  return items;
}

bool list_has(std::string_view list, std::string_view item) {
  const auto items = list_items(list, ";,");
  return std::find(items.begin(), items.end(), item) != items.end();
}

std::vector<std::string_view> conditional_values(std::string_view text) {
  std::vector<std::string_view> values;
  for (const std::string_view item : list_items(text)) {
    const size_t sign = item.find('@');
    if (sign != std::string_view::npos && !is_for_special_vehicles(item.substr(sign + 1))) {
      values.push_back(trimmed(item.substr(0, sign)));
    }
  }
  return values;
}

std::optional<Quantity> parse_quantity(std::string_view text) {
  text = trimmed(text);
  double digits = 0;
  double divisor = 1;
  size_t at = 0;
  for (; at < text.size() && is_digit(text[at]); ++at) digits = digits * 10 + (text[at] - '0');
  if (at < text.size() && (text[at] == '.' || text[at] == ',') && at + 1 < text.size() &&
      is_digit(text[at + 1])) {
    for (++at; at < text.size() && is_digit(text[at]); ++at) {
      digits = digits * 10 + (text[at] - '0');
      divisor *= 10;
    }
  }
  if (at == 0 || !std::isfinite(digits)) return std::nullopt;
  return Quantity{digits / divisor, trimmed(text.substr(at))};
}

std::optional<double> parse_metres(std::string_view text) {
  const std::string lower = lower_case(text);
  const auto length = parse_quantity(lower);
  if (!length) return std::nullopt;
  if (is_one_of(length->unit, {"", "m"})) return if_positive(length->number);
  if (length->unit == "cm") return if_positive(length->number / 100);
  for (const std::string_view feet : {"'", "ft", "feet"}) {
    if (!length->unit.starts_with(feet)) continue;
    const auto inches = parse_quantity(length->unit.substr(feet.size()));
    return if_positive((length->number + (inches ? inches->number / 12 : 0)) * kMetresPerFoot);
  }
  return std::nullopt;
}

std::optional<double> parse_tonnes(std::string_view text) {
  const std::string lower = lower_case(text);
  const auto weight = parse_quantity(lower);
  if (!weight) return std::nullopt;
  if (is_one_of(weight->unit, {"", "t"})) return if_positive(weight->number);
  if (weight->unit == "kg") return if_positive(weight->number / 1000);
  if (weight->unit == "st") return if_positive(weight->number * 0.90718474);
  if (is_one_of(weight->unit, {"lb", "lbs"})) return if_positive(weight->number * 0.00045359237);
  return std::nullopt;
}

std::optional<double> parse_seconds(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('P')) return iso_seconds(text.substr(1));
  const auto parts = list_items(text, ":");
  if (parts.size() > 3) return std::nullopt;
  double seconds = 0;
  double unit = parts.size() == 1 ? 60 : 3600;
  for (const std::string_view part : parts) {
    const auto count = parse_quantity(part);
    if (!count || !is_one_of(count->unit, {"", "min"})) return std::nullopt;
    seconds += count->number * unit;
    unit /= 60;
  }
  return if_positive(seconds);
}

}  // namespace roadnet
