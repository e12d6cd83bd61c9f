#pragma once

#include <string_view>
#include <variant>

#include "pg/runtime/guard.h"
#include "profile/tags.h"

extern "C" {
#include <utils/jsonb.h>
}

namespace roadnet::pg {

// A value within a jsonb, valid as long as the current memory context. What is missing is null.
class Json {
 public:
  Json() = default;
  // Null for a scalar.
  static Json of(Datum jsonb);
  // Null for empty text too, and nothing if it is not JSON.
  static std::optional<Json> parse(std::string_view text);

  bool is_null() const { return std::holds_alternative<std::monostate>(value_); }
  bool is_object() const;
  Json operator[](std::string_view key) const;
  // None unless it is an array, or an object.
  std::vector<Json> elements() const;
  std::vector<std::pair<std::string_view, Json>> members() const;
  // Empty unless it is a string, or a boolean, which is "yes" or "no" as in a tag.
  std::string_view text() const;
  std::optional<double> number() const;
  bool contains(std::string_view word) const;

 private:
  explicit Json(const JsonbValue* value);

  std::variant<std::monostate, std::string_view, double, JsonbContainer*> value_;
};

Tags tags_of(const Json& object);
Datum jsonb_of(const Tags& tags);

}  // namespace roadnet::pg
