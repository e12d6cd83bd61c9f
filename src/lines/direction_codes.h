// The values of a one-way column. What one means can depend on the others.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "profile/oneway.h"

namespace roadnet {

// The user's own codes, by OpenWays.
using GivenCodes = std::array<std::vector<std::string>, 4>;

class DirectionCodes {
 public:
  enum class Doubt { kNone, kTakenAsBooleans, kTakenAsLetters };

  DirectionCodes() = default;
  // An unknown value is an error that names the column.
  DirectionCodes(std::span<const std::string> values, const GivenCodes& given, const std::string& column);

  // Of a trimmed value that is not empty.
  OpenWays of(std::string_view value) const;
  // T and F are both the booleans, and the letters for "to" and "from".
  Doubt doubt() const;

 private:
  bool has(std::initializer_list<std::string_view> words) const;
  std::optional<OpenWays> usual_meaning(const std::string& word) const;

  std::map<std::string, OpenWays, std::less<>> meanings_;
};

}  // namespace roadnet
