#pragma once

#include <libpq-fe.h>

#include <memory>
#include <string>
#include <vector>

#include "import/options.h"
#include "import/progress.h"

namespace roadnet::import {

// The one connection. Any failure throws, and the server then rolls back when it closes.
class Connection {
 public:
  Connection(const Login& login, Progress& progress);

  // The first column of each row.
  std::vector<std::string> run(const std::string& statement, const std::vector<std::string>& values = {});
  bool finds(const std::string& query, const std::vector<std::string>& values = {}) {
    return !run(query, values).empty();
  }

  void start_copy(const std::string& table_and_columns);
  void send(std::string_view bytes);
  void end_copy();

  // From here on Ctrl-C is ignored, as it could no longer promise that nothing was changed.
  void commit();

  std::string quoted_text(std::string_view text) const;

 private:
  using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

  Result checked(PGresult* result) const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
};

// Makes Ctrl-C and its kin cancel the running statement and end the program.
void handle_interrupts();

}  // namespace roadnet::import
