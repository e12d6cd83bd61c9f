#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace roadnet {

// OpenStreetMap's tags of one object. There are few, so a list is searched faster than a map.
class Tags {
 public:
  Tags() = default;
  Tags(std::initializer_list<std::pair<std::string, std::string>> pairs) : pairs_(pairs) {}

  void set(std::string_view key, std::string_view value) {
    for (auto& pair : pairs_) {
      if (pair.first == key) {
        pair.second = value;
        return;
      }
    }
    pairs_.emplace_back(key, value);
  }

  // Empty if the key is absent.
  std::string_view get(std::string_view key) const {
    for (const auto& pair : pairs_) {
      if (pair.first == key) return pair.second;
    }
    return {};
  }

  // The value of "key:suffix".
  std::string_view get(std::string_view key, std::string_view suffix) const {
    for (const auto& [name, value] : pairs_) {
      if (name.size() == key.size() + 1 + suffix.size() && name[key.size()] == ':' && name.starts_with(key) &&
          name.ends_with(suffix)) {
        return value;
      }
    }
    return {};
  }

  bool has(std::string_view key) const { return !get(key).empty(); }
  auto begin() const { return pairs_.begin(); }
  auto end() const { return pairs_.end(); }

 private:
  std::vector<std::pair<std::string, std::string>> pairs_;
};

inline bool is_one_of(std::string_view value, std::initializer_list<std::string_view> values) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

}  // namespace roadnet
