#pragma once

#include <libpq-fe.h>

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "import/options.h"
#include "import/progress.h"

namespace roadnet::import {

// NULL is empty.
using Row = std::vector<std::string>;

struct Warning {
  std::string message;
  std::string detail{};
  std::string hint{};
};

// On standard error, even with --quiet.
void show(const Warning& warning);

template <class Items, class Text>
std::string joined(const Items& items, std::string_view separator, Text text_of) {
  std::string list;
  for (const auto& item : items)
    list.append(list.empty() ? "" : separator).append(std::invoke(text_of, item));
  return list;
}

// The value for a parameter that is an array.
std::string array_of(const std::vector<std::string>& items);

// The one connection. Any failure throws, and the server then rolls back when it closes.
class Connection {
 public:
  using Values = std::vector<std::string>;

  Connection(const Login& login, Progress& progress);

  void begin();

  // Holds one row at a time. `visit` must not use the connection.
  void for_each_row(const std::string& query, const Values& values,
                    const std::function<void(const Row&)>& visit);
  std::vector<Row> rows(const std::string& query, const Values& values = {});
  Row row(const std::string& query, const Values& values = {}) { return rows(query, values).at(0); }
  std::string value(const std::string& query, const Values& values = {}) { return row(query, values).at(0); }
  int64_t number(const std::string& query) { return std::stoll(value(query)); }
  // The first column of each row.
  std::vector<std::string> run(const std::string& statement, const Values& values = {});
  bool finds(const std::string& query, const Values& values = {}) { return !run(query, values).empty(); }
  bool has_table(const std::string& table) {
    return finds("SELECT 1 WHERE to_regclass($1) IS NOT NULL", {table});
  }
  // How many rows it wrote.
  int64_t change(const std::string& statement);
  // False if the lock is not free. The transaction must then go back to a savepoint.
  bool try_lock(const std::string& statement);

  // Whatever the role's or the database's settings hide.
  void show_notices() { run("SET LOCAL client_min_messages = notice"); }
  // The server's, since the last call. They have been shown.
  std::vector<Warning> take_warnings() { return std::exchange(warnings_, {}); }

  void start_copy(const std::string& table_and_columns);
  void send(std::string_view bytes);
  void end_copy();

  // From here on Ctrl-C is ignored, as it could no longer promise that nothing was changed.
  void commit();

  std::string quoted_text(std::string_view text) const { return quoted(text, PQescapeLiteral); }
  std::string quoted_name(std::string_view name) const { return quoted(name, PQescapeIdentifier); }

 private:
  using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

  static void on_notice(void* self, const PGresult* notice);
  Result checked(PGresult* result) const;
  std::string quoted(std::string_view text, decltype(&PQescapeLiteral) escape) const;

  Progress& progress_;
  std::vector<Warning> warnings_;
  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
};

// Makes Ctrl-C and its kin cancel the running statement and end the program.
void handle_interrupts();

}  // namespace roadnet::import
