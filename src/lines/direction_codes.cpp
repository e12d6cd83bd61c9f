#include "lines/direction_codes.h"

#include <algorithm>

#include "base/error.h"
#include "base/options.h"
#include "base/text.h"
#include "profile/values.h"

namespace roadnet {
namespace {

constexpr size_t kMostListed = 20;

// In lower case, and a whole number without its decimals.
std::string plain(std::string_view value) {
  std::string word = lower_case(trimmed(value));
  const size_t point = word.find('.');
  if (point != std::string::npos && point > 0 && word.find_first_not_of("-0123456789") == point &&
      word.find_first_not_of('0', point + 1) == std::string::npos)
    word.resize(point);
  return word;
}

std::optional<OpenWays> given_meaning(const GivenCodes& given, const std::string& word) {
  std::optional<OpenWays> meaning;
  for (size_t ways = 0; ways < given.size(); ++ways) {
    if (std::ranges::find(given.at(ways), word, plain) == given.at(ways).end()) continue;
    if (meaning)
      throw Error(sqlstate::kInvalidParameter,
                  concat("the one-way code \"", word, "\" is given two meanings"), "List it once.");
    meaning = OpenWays(ways);
  }
  return meaning;
}

}  // namespace

OpenWays DirectionCodes::of(std::string_view value) const {
  const auto found = meanings_.find(value);
  if (found != meanings_.end()) return found->second;
  throw Error(sqlstate::kWrongState, "the one-way column changed while it was read",
              "Copy the lines into a table first.");
}

bool DirectionCodes::has(std::initializer_list<std::string_view> words) const {
  return std::ranges::any_of(words, [&](std::string_view word) { return meanings_.contains(word); });
}

DirectionCodes::Doubt DirectionCodes::doubt() const {
  if (meanings_.size() > 5 || !has({"t", "f", "T", "F"})) return Doubt::kNone;
  for (const auto& [value, ways] : meanings_) {
    if (!is_one_of(plain(value), {"", "t", "f"})) return Doubt::kNone;
  }
  return has({"T", "F"}) ? Doubt::kTakenAsLetters : Doubt::kTakenAsBooleans;
}

std::optional<OpenWays> DirectionCodes::usual_meaning(const std::string& word) const {
  if (!word.empty() && doubt() == Doubt::kTakenAsBooleans)
    return word == "t" ? OpenWays::kForward : OpenWays::kBoth;
  // Beside FT and TF, N stands for "neither".
  if (word == "n" && has({"FT", "TF", "ft", "tf"}) && !has({"Y", "y"})) return OpenWays::kNeither;
  if (is_one_of(word, {"", "no", "n", "false", "b", "0", "alternating"})) return OpenWays::kBoth;
  if (is_one_of(word, {"yes", "y", "true", "f", "ft", "1"})) return OpenWays::kForward;
  if (is_one_of(word, {"t", "tf", "-1", "reverse"})) return OpenWays::kBackward;
  if (word == "reversible") return OpenWays::kNeither;
  return std::nullopt;
}

DirectionCodes::DirectionCodes(std::span<const std::string> values, const GivenCodes& given,
                               const std::string& column) {
  for (const std::string& value : values) meanings_.emplace(trimmed(value), OpenWays::kBoth);
  const bool has_own = std::ranges::any_of(given, [](const auto& codes) { return !codes.empty(); });
  std::optional<std::string> unknown;
  std::vector<std::string> found;
  for (auto& [value, ways] : meanings_) {
    const std::string word = plain(value);
    std::optional<OpenWays> meaning = given_meaning(given, word);
    // A file with codes of its own may use the usual ones otherwise, so of those only "both" is trusted.
    if (!meaning && (!has_own || usual_meaning(word) == OpenWays::kBoth)) meaning = usual_meaning(word);
    if (!meaning && !unknown) unknown = value;
    ways = meaning.value_or(OpenWays::kBoth);
    if (!value.empty() && found.size() <= kMostListed)
      found.push_back(found.size() < kMostListed ? '"' + value + '"' : "and more");
  }
  if (!unknown) return;
  throw Error(sqlstate::kInvalidParameter,
              concat("unknown one-way code \"", *unknown, "\" in column \"", column, "\""),
              "Say what each means with forward_values, backward_values, both_values and closed_values, as "
              "in forward_values => '{Direct}'.",
              concat("The column has ", joined(found), "."));
}

}  // namespace roadnet
