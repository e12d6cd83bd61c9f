// The statement that the client is running.
#pragma once

#include <string>

namespace roadnet::pg {

// True the first time that the statement asks about `topic`.
bool is_first_in_statement(const std::string& topic);

// `function` is the one of ours that wants to write.
void require_writable_transaction(const char* function);

}  // namespace roadnet::pg
