#pragma once

#include "pg/runtime/arguments.h"

// Defines the C function roadnet_NAME for SQL to call. The body that follows is C++, and sees `arguments`.
#define ROADNET_FUNCTION(name)                                                                       \
  static Datum name##_body(const roadnet::pg::Arguments& arguments);                                 \
  extern "C" {                                                                                       \
  PG_FUNCTION_INFO_V1(roadnet_##name);                                                               \
  Datum roadnet_##name(PG_FUNCTION_ARGS) { return roadnet::api::run_function(name##_body, fcinfo); } \
  }                                                                                                  \
  static Datum name##_body([[maybe_unused]] const roadnet::pg::Arguments& arguments)

namespace roadnet::api {

inline constexpr Datum kVoid = 0;
// Of the NOTICE that components ignore turns, which diagnose has no need of.
inline constexpr const char* kComponentsTopic = "components";

// A function that only reads starts again with a newer snapshot if its own turns out to be outdated, where
// the isolation level allows that.
Datum run_function(Datum (*body)(const pg::Arguments&), FunctionCallInfo info);

// For a declaration that adds arguments to a released one, whose privileges it must not get round.
void require_right_to_first_declaration(Oid function);

}  // namespace roadnet::api
