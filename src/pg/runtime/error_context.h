// What PostgreSQL adds to any error that is raised while one of these lives.
#pragma once

#include <string>

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

class ErrorCallback {
 public:
  ErrorCallback(void (*function)(void*), const void* argument)
      : callback_{error_context_stack, function, const_cast<void*>(argument)} {
    error_context_stack = &callback_;
  }
  ErrorCallback(const ErrorCallback&) = delete;
  ErrorCallback& operator=(const ErrorCallback&) = delete;
  ~ErrorCallback() { error_context_stack = callback_.previous; }

 private:
  ErrorContextCallback callback_;
};

// Makes an error's position refer to the text in hand, not to the client's statement.
class ErrorsIn : ErrorCallback {
 public:
  explicit ErrorsIn(const std::string& sql) : ErrorCallback(relocate, sql.c_str()) {}

 private:
  static void relocate(void* text) {
    const int position = geterrposition();
    if (position <= 0) return;
    errposition(0);
    internalerrposition(position);
    internalerrquery(static_cast<const char*>(text));
  }
};

}  // namespace roadnet::pg
