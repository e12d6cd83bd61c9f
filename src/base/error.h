#pragma once

#include <cstdint>
#include <exception>
#include <sstream>
#include <string>
#include <utility>

namespace roadnet {

// The SQLSTATEs that roadnet raises.
namespace sqlstate {
inline constexpr const char* kNoConnection = "08001";
inline constexpr const char* kNotSupported = "0A000";
inline constexpr const char* kNullValue = "22004";
inline constexpr const char* kInvalidParameter = "22023";
inline constexpr const char* kArrayShape = "2202E";
inline constexpr const char* kRepeatedId = "23505";
inline constexpr const char* kHasDependants = "2BP01";
inline constexpr const char* kPasswordRequired = "2F003";
inline constexpr const char* kTriggerProtocol = "39P01";
inline constexpr const char* kSerialization = "40001";
inline constexpr const char* kNoPrivilege = "42501";
inline constexpr const char* kSyntax = "42601";
inline constexpr const char* kInvalidName = "42602";
inline constexpr const char* kAmbiguousColumn = "42702";
inline constexpr const char* kUndefinedColumn = "42703";
inline constexpr const char* kUndefinedObject = "42704";
inline constexpr const char* kDuplicateObject = "42710";
inline constexpr const char* kWrongType = "42804";
inline constexpr const char* kWrongObject = "42809";
inline constexpr const char* kDuplicateTable = "42P07";
inline constexpr const char* kNoResources = "53000";
inline constexpr const char* kLimitExceeded = "54000";
inline constexpr const char* kWrongState = "55000";
inline constexpr const char* kDamaged = "XX001";
}  // namespace sqlstate

template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

// An error for the user: what is wrong, the remedy and, where it helps, the circumstances.
class Error : public std::exception {
 public:
  Error(const char* state, std::string message, std::string hint, std::string detail = {})
      : state_(state), message_(std::move(message)), hint_(std::move(hint)), detail_(std::move(detail)) {}

  const char* what() const noexcept override { return message_.c_str(); }
  const char* state() const { return state_; }
  const std::string& hint() const { return hint_; }
  const std::string& detail() const { return detail_; }

 private:
  const char* state_;
  std::string message_;
  std::string hint_;
  std::string detail_;
};

// A stored structure that cannot be read: damaged, edited, or in a format from another release.
class Unreadable : public Error {
 public:
  using Error::Error;
};

}  // namespace roadnet
