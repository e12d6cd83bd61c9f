#pragma once

#include "pg/runtime/arguments.h"

// Defines the C function roadnet_NAME for SQL to call. The body that follows is C++, and sees `arguments`.
#define ROADNET_FUNCTION(name)                                                              \
  static Datum name##_body(const roadnet::pg::Arguments& arguments);                        \
  extern "C" {                                                                              \
  PG_FUNCTION_INFO_V1(roadnet_##name);                                                      \
  Datum roadnet_##name(PG_FUNCTION_ARGS) {                                                  \
    return roadnet::pg::enter([&] { return name##_body(roadnet::pg::Arguments(fcinfo)); }); \
  }                                                                                         \
  }                                                                                         \
  static Datum name##_body([[maybe_unused]] const roadnet::pg::Arguments& arguments)

namespace roadnet::api {

inline constexpr Datum kVoid = 0;

}  // namespace roadnet::api
