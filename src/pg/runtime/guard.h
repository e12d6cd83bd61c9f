// The border between PostgreSQL's errors, which jump past destructors, and exceptions, which must not cross C
// frames.
#pragma once

#include <type_traits>

#include "base/error.h"
#include "pg/runtime/postgres.h"

namespace roadnet::pg {

// A PostgreSQL error on its way out through our frames. Only the abort of a transaction or subtransaction can
// clean up after it.
struct PostgresError {
  ErrorData* data;
};

// True while a PostgresError unwinds. Destructors then leave PostgreSQL's resources to the abort.
inline bool aborting = false;

void call_erased(void (*function)(void*), void* argument);

// Calls into PostgreSQL. The function must not throw, nor own anything that has a destructor.
template <class Function>
auto call(Function function) {
  if constexpr (std::is_void_v<decltype(function())>) {
    call_erased([](void* erased) { (*static_cast<Function*>(erased))(); }, &function);
  } else {
    decltype(function()) result{};
    call([&] { result = function(); });
    return result;
  }
}

// Turns the exception being handled into an error to be raised once its handler has ended.
ErrorData* capture_exception() noexcept;
[[noreturn]] void raise(ErrorData* error);

// Runs C++ on behalf of PostgreSQL.
template <class Function>
auto enter(Function function) -> decltype(function()) {
  ErrorData* error = nullptr;
  try {
    return function();
  } catch (...) {
    error = capture_exception();
  }
  raise(error);
}

// Runs `work` in a subtransaction. If it fails, other than by a cancel or a conflict with another
// transaction, all that it did is undone and the error's message is returned.
std::optional<std::string> attempt(const std::function<void()>& work);

// A NOTICE or WARNING.
void report(int level, const char* state, const std::string& message, const std::string& hint = {},
            const std::string& detail = {});
inline void notice(const std::string& message, const std::string& hint = {}) {
  report(NOTICE, "00000", message, hint);
}
inline void warning(const std::string& message, const std::string& hint = {},
                    const std::string& detail = {}) {
  report(WARNING, "01000", message, hint, detail);
}

}  // namespace roadnet::pg
