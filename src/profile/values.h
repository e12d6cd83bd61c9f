// The spellings of tags' values: lists, conditions and quantities.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace roadnet {

std::string_view trimmed(std::string_view text);

// The trimmed, non-empty items of a list. A separator within brackets does not count.
std::vector<std::string_view> list_items(std::string_view text, std::string_view separators = ";");
bool list_has(std::string_view list, std::string_view item);

// The values in "no @ (Mo-Fr 07:00-09:00); destination @ wet" that can at some time hold for a private car, a
// cyclist or a walker: all but those for heavy, large or special vehicles.
std::vector<std::string_view> conditional_values(std::string_view text);

struct Quantity {
  double number;
  std::string_view unit;
};
// "30,5 km/h" is 30.5 and "km/h". There is no sign or exponent.
std::optional<Quantity> parse_quantity(std::string_view text);

std::optional<double> parse_metres(std::string_view text);   // "3.5", "3,5 m", "350 cm", "12 ft", 11'6"
std::optional<double> parse_tonnes(std::string_view text);   // "7.5", "7.5 t", "3500 kg", "10 st", "6000 lbs"
std::optional<double> parse_seconds(std::string_view text);  // "20" (minutes), "01:30", "00:07:30", "PT1H30M"

}  // namespace roadnet
