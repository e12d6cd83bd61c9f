// The words that users pass as options.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

namespace roadnet {

// The index of `word`, in any letter case, or an error that lists the right words.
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

enum class Method {
  kAuto,
  kDijkstra,
  kHierarchy,
  kLabels,
  kFragments,
  kBsdm,
  kXhop,
  kHiti,
  kHitiConcurrent,
  kHitiParallel
};
template <>
struct Words<Method> {
  static constexpr std::array kAll{"auto", "dijkstra", "hierarchy", "labels",          "fragments",
                                   "bsdm", "xhop",     "hiti",      "hiti_concurrent", "hiti_parallel"};
};

enum class Ordering { kAuto, kSeparator, kHod, kNone };
template <>
struct Words<Ordering> {
  static constexpr std::array kAll{"auto", "separator", "hod", "none"};
};

enum class Maintenance { kImmediate, kManual };
template <>
struct Words<Maintenance> {
  static constexpr std::array kAll{"immediate", "manual"};
};

// In the order in which they are built: each may use those before it.
enum class IndexKind { kHierarchy, kLabels, kFragments, kHiti };
template <>
struct Words<IndexKind> {
  static constexpr std::array kAll{"hierarchy", "labels", "fragments", "hiti"};
};
inline constexpr std::array kIndexKinds{IndexKind::kHierarchy, IndexKind::kLabels, IndexKind::kFragments,
                                        IndexKind::kHiti};

std::string lower_case(std::string_view text);

// The statement that calls one of our functions on a network, for hints.
std::string call_text(std::string_view function, std::string_view network,
                      std::string_view more_arguments = {});
inline std::string refresh_hint(std::string_view network) { return call_text("refresh", network); }

}  // namespace roadnet
