#include "pg/runtime/guard.h"

#include <new>

namespace roadnet::pg {
namespace {

int encode(const char* state) { return MAKE_SQLSTATE(state[0], state[1], state[2], state[3], state[4]); }

void emit(int level, const char* state, const char* message, const char* hint, const char* detail) {
  ereport(level, errcode(encode(state)), errmsg_internal("%s", message), *hint != 0 ? errhint("%s", hint) : 0,
          *detail != 0 ? errdetail_internal("%s", detail) : 0);
}

// Raises and catches the error, which lets PostgreSQL add its context, and copes with a lack of memory.
ErrorData* error_data(const char* state, const char* message, const char* hint,
                      const char* detail = "") noexcept {
  try {
    call([&] { emit(ERROR, state, message, hint, detail); });
  } catch (const PostgresError& error) {
    return error.data;
  }
  pg_unreachable();
}

}  // namespace

void call_erased(void (*function)(void*), void* argument) {
  MemoryContext caller_context = CurrentMemoryContext;
  ErrorData* volatile error = nullptr;
  PG_TRY();
  { function(argument); }
  PG_CATCH();
  {
    // The caller's context may be one that a destructor frees on the way out.
    MemoryContextSwitchTo(CurTransactionContext);
    error = CopyErrorData();
    FlushErrorState();
    MemoryContextSwitchTo(caller_context);
  }
  PG_END_TRY();
  if (error == nullptr) return;
  aborting = true;
  throw PostgresError{error};
}

ErrorData* capture_exception() noexcept {
  try {
    throw;
  } catch (const PostgresError& error) {
    return error.data;
  } catch (const Error& error) {
    return error_data(error.state(), error.what(), error.hint().c_str(), error.detail().c_str());
  } catch (const std::bad_alloc&) {
    return error_data("53200", "out of memory", "Ask for less at once, or give the server more memory.");
  } catch (const std::exception& error) {
    return error_data("XX000", "internal error in roadnet", "Please report it.", error.what());
  } catch (...) {
    return error_data("XX000", "internal error in roadnet", "Please report it.");
  }
}

void raise(ErrorData* error) {
  aborting = false;
  ReThrowError(error);
}

std::optional<std::string> attempt(const std::function<void()>& work) {
  MemoryContext memory = CurrentMemoryContext;
  ResourceOwner resources = CurrentResourceOwner;
  call([] { BeginInternalSubTransaction(nullptr); });
  ErrorData* error = nullptr;
  try {
    work();
  } catch (...) {
    error = capture_exception();
  }
  const auto passes = [&](int category) { return ERRCODE_TO_CATEGORY(error->sqlerrcode) == category; };
  const int state = error == nullptr ? 0 : error->sqlerrcode;
  const bool is_final =
      error != nullptr && (passes(ERRCODE_OPERATOR_INTERVENTION) || passes(ERRCODE_TRANSACTION_ROLLBACK));
  std::optional<std::string> message;
  if (error != nullptr) message = error->message;  // the rollback frees it
  aborting = false;
  call([&] { message ? RollbackAndReleaseCurrentSubTransaction() : ReleaseCurrentSubTransaction(); });
  MemoryContextSwitchTo(memory);
  CurrentResourceOwner = resources;
  if (message && is_final)
    call([&] { ereport(ERROR, errcode(state), errmsg_internal("%s", message->c_str())); });
  return message;
}

void report(int level, const char* state, const std::string& message, const std::string& hint,
            const std::string& detail) {
  call([&] { emit(level, state, message.c_str(), hint.c_str(), detail.c_str()); });
}

}  // namespace roadnet::pg
