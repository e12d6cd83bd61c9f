#pragma once

#include <string_view>

#include "base/options.h"
#include "pg/runtime/guard.h"

namespace roadnet::pg {

using IdList = std::vector<std::optional<int64_t>>;

// Of an array of any type and shape.
std::vector<std::optional<Datum>> elements_of(Datum value);

// Refuses NaN too.
double require_non_negative(double value, const char* name);

// The arguments of a call from SQL. One that is not passed counts as NULL.
class Arguments {
 public:
  explicit Arguments(FunctionCallInfo info) : info_(info) {}

  FunctionCallInfo info() const { return info_; }
  int count() const { return info_->nargs; }
  bool is_null(int i) const { return i >= info_->nargs || info_->args[i].isnull; }
  Datum datum(int i) const { return info_->args[i].value; }
  // `name` is for the error if it is NULL.
  Datum required(int i, const char* name) const;

  std::string_view network() const { return text_of(required(0, "network")); }
  std::optional<std::string> text(int i) const;
  // Valid during the call.
  std::string_view word(int i, std::string_view if_null) const {
    return is_null(i) ? if_null : text_of(datum(i));
  }
  bool boolean(int i, bool if_null) const { return is_null(i) ? if_null : DatumGetBool(datum(i)); }
  double non_negative(int i, const char* name, double if_null) const;
  uint32_t positive(int i, const char* name, uint32_t if_null) const;
  std::optional<int64_t> id(int i) const {
    return is_null(i) ? std::nullopt : std::optional(DatumGetInt64(datum(i)));
  }
  // None if it is NULL.
  std::vector<std::optional<Datum>> elements(int i) const {
    return is_null(i) ? std::vector<std::optional<Datum>>() : elements_of(datum(i));
  }
  IdList ids(int i) const;
  // Sorted, without NULLs or repeats.
  IdList distinct_ids(int i) const;

  template <class Option>
  Option option(int i, const char* name) const {
    return is_null(i) ? Option{} : parse<Option>(name, text_of(datum(i)));
  }

  Datum null_result() const {
    info_->isnull = true;
    return 0;
  }

 private:
  static std::string_view text_of(Datum value);

  FunctionCallInfo info_;
};

}  // namespace roadnet::pg
