// The words that users pass as options.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

namespace roadnet {

// The index of `word`, in any letter case, or an error that lists the right words.
size_t choose_word(std::string_view argument, std::string_view word, std::span<const std::string_view> words);
size_t choose_word(std::string_view argument, std::string_view word, std::span<const char* const> words);

// Lists an option's words in the order of its enumerators.
template <class Option>
struct Words;

template <class Option>
Option parse(std::string_view argument, std::string_view word) {
  return static_cast<Option>(choose_word(argument, word, Words<Option>::kAll));
}

template <class Option>
const char* word_for(Option option) {
  return Words<Option>::kAll.at(static_cast<size_t>(option));
}

std::string lower_case(std::string_view text);

// The statement that calls one of our functions on a network, for hints.
std::string call_text(std::string_view function, std::string_view network,
                      std::string_view more_arguments = {});
inline std::string refresh_hint(std::string_view network) { return call_text("refresh", network); }

}  // namespace roadnet
