#include "base/options.h"

#include <algorithm>
#include <vector>

#include "base/error.h"

namespace roadnet {
namespace {

char lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  std::ranges::transform(lowered, lowered.begin(), lower);
  return lowered;
}

size_t choose_word(std::string_view argument, std::string_view word,
                   std::span<const std::string_view> words) {
  for (size_t i = 0; i < words.size(); ++i) {
    if (std::ranges::equal(word, words[i], {}, lower)) return i;
  }
  std::string choices;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) choices += i + 1 == words.size() ? " or " : ", ";
    choices += concat("'", words[i], "'");
  }
  throw Error(sqlstate::kInvalidParameter, concat("invalid value for ", argument, ": \"", word, "\""),
              concat("Use ", choices, "."));
}

size_t choose_word(std::string_view argument, std::string_view word, std::span<const char* const> words) {
  return choose_word(argument, word, std::vector<std::string_view>(words.begin(), words.end()));
}

std::string call_text(std::string_view function, std::string_view network, std::string_view more_arguments) {
  std::string literal;
  for (const char letter : network) literal.append(letter == '\'' ? 2 : 1, letter);
  return concat("SELECT roadnet.", function, "('", literal, "'", more_arguments, ");");
}

}  // namespace roadnet
