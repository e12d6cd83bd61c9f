#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace roadnet {

template <class Range>
std::string joined(const Range& items, std::string_view separator = ", ") {
  std::string text;
  for (bool first = true; const auto& item : items) {
    if (!std::exchange(first, false)) text += separator;
    text += item;
  }
  return text;
}

}  // namespace roadnet
