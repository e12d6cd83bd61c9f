#include "import/connection.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <iomanip>
#include <iostream>

#include "base/error.h"
#include "profile/values.h"

namespace roadnet::import {
namespace {

constexpr std::array kInterrupts{SIGINT, SIGTERM, SIGHUP};

// Never freed, as a signal may come at any time.
std::atomic<PGcancel*> canceller = nullptr;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

void on_interrupt(int signal) {
  constexpr std::string_view kMessage = "roadnet-import: interrupted; nothing was changed\n";
  std::array<char, 256> ignored{};
  if (PGcancel* cancel = canceller) PQcancel(cancel, ignored.data(), ignored.size());
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(128 + signal);
}

std::string field(const PGresult* result, int code) {
  const char* text = PQresultErrorField(result, code);
  return text == nullptr ? "" : text;
}

PGconn* connect(const Login& login, const char* password) {
  constexpr std::array<const char*, 8> kKeys{
      "host", "port", "user", "password", "dbname", "client_encoding", "fallback_application_name", nullptr};
  const std::array<const char*, 8> values{login.host.c_str(),     login.port.c_str(),
                                          login.user.c_str(),     password,
                                          login.database.c_str(), "UTF8",
                                          "roadnet-import",       nullptr};
  return PQconnectdbParams(kKeys.data(), values.data(), 1);
}

}  // namespace

void show(const Warning& warning) {
  std::cerr << "roadnet-import: warning: " << warning.message << '\n';
  if (!warning.detail.empty()) std::cerr << "detail: " << warning.detail << '\n';
  if (!warning.hint.empty()) std::cerr << "hint: " << warning.hint << '\n';
}

std::string array_of(const std::vector<std::string>& items) {
  return '{' + joined(items, ",", [](const std::string& item) { return concat(std::quoted(item)); }) + '}';
}

Connection::Connection(const Login& login, Progress& progress) : progress_(progress) {
  connection_.reset(connect(login, nullptr));
  if (PQconnectionNeedsPassword(connection_.get()) != 0 && login.may_ask_password &&
      isatty(STDIN_FILENO) != 0) {
    connection_.reset(connect(login, getpass("Password: ")));
  }
  if (PQstatus(connection_.get()) != CONNECTION_OK) {
    throw Error(sqlstate::kNoConnection, std::string(trimmed(PQerrorMessage(connection_.get()))),
                "Name the server with -d, -h, -p and -U, as for psql.");
  }
  PQsetNoticeReceiver(connection_.get(), on_notice, this);
  canceller = PQgetCancel(connection_.get());
}

void Connection::on_notice(void* self, const PGresult* notice) {
  auto& connection = *static_cast<Connection*>(self);
  const std::string message = field(notice, PG_DIAG_MESSAGE_PRIMARY);
  if (field(notice, PG_DIAG_SEVERITY_NONLOCALIZED) == "WARNING") {
    connection.warnings_.push_back(
        {message, field(notice, PG_DIAG_MESSAGE_DETAIL), field(notice, PG_DIAG_MESSAGE_HINT)});
    show(connection.warnings_.back());
  } else if (message.find('%') != std::string::npos) {
    // Of the notices, only the progress of a long build is news.
    connection.progress_.relay(message);
  }
}

void Connection::begin() {
  run("BEGIN ISOLATION LEVEL READ COMMITTED");
  // The transaction is idle while the file is read.
  run("SET LOCAL idle_in_transaction_session_timeout = 0");
  show_notices();
}

void Connection::for_each_row(const std::string& query, const Values& values,
                              const std::function<void(const Row&)>& visit) {
  std::vector<const char*> texts;
  texts.reserve(values.size());
  for (const std::string& value : values) texts.push_back(value.c_str());
  if (PQsendQueryParams(connection_.get(), query.c_str(), static_cast<int>(texts.size()), nullptr,
                        texts.data(), nullptr, nullptr, 0) != 1)
    checked(nullptr);
  PQsetSingleRowMode(connection_.get());
  Row row;
  while (PGresult* next = PQgetResult(connection_.get())) {
    const Result result = checked(next);
    if (PQntuples(next) == 0) continue;
    row.resize(PQnfields(next));
    for (int column = 0; column < std::ssize(row); ++column) row[column] = PQgetvalue(next, 0, column);
    visit(row);
  }
}

std::vector<Row> Connection::rows(const std::string& query, const Values& values) {
  std::vector<Row> found;
  for_each_row(query, values, [&](const Row& row) { found.push_back(row); });
  return found;
}

std::vector<std::string> Connection::run(const std::string& statement, const Values& values) {
  std::vector<std::string> column;
  for_each_row(statement, values, [&](const Row& row) { column.push_back(row.at(0)); });
  return column;
}

int64_t Connection::change(const std::string& statement) {
  return std::stoll(PQcmdTuples(checked(PQexec(connection_.get(), statement.c_str())).get()));
}

bool Connection::try_lock(const std::string& statement) {
  constexpr std::string_view kLockNotAvailable = "55P03";
  Result result(PQexec(connection_.get(), statement.c_str()), PQclear);
  if (field(result.get(), PG_DIAG_SQLSTATE) == kLockNotAvailable) return false;
  checked(result.release());
  return true;
}

void Connection::start_copy(const std::string& table_and_columns) {
  checked(
      PQexec(connection_.get(), concat("COPY ", table_and_columns, " FROM STDIN (FORMAT binary)").c_str()));
}

void Connection::send(std::string_view bytes) {
  if (PQputCopyData(connection_.get(), bytes.data(), static_cast<int>(bytes.size())) != 1) checked(nullptr);
}

void Connection::end_copy() {
  if (PQputCopyEnd(connection_.get(), nullptr) != 1) checked(nullptr);
  while (PGresult* result = PQgetResult(connection_.get())) checked(result);
}

void Connection::commit() {
  for (const int signal : kInterrupts) std::signal(signal, SIG_IGN);
  try {
    checked(PQexec(connection_.get(), "COMMIT"));
  } catch (const Error&) {
    if (PQstatus(connection_.get()) == CONNECTION_OK) throw;
    throw std::runtime_error(
        "the connection was lost during the commit: the server has the whole new map or none of it");
  }
}

std::string Connection::quoted(std::string_view text, decltype(&PQescapeLiteral) escape) const {
  const std::unique_ptr<char, decltype(&PQfreemem)> escaped(
      escape(connection_.get(), text.data(), text.size()), PQfreemem);
  if (!escaped) checked(nullptr);
  return escaped.get();
}

Connection::Result Connection::checked(PGresult* result) const {
  Result owned(result, PQclear);
  const ExecStatusType status = PQresultStatus(result);
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_SINGLE_TUPLE ||
      status == PGRES_COPY_IN)
    return owned;
  std::string message = field(result, PG_DIAG_MESSAGE_PRIMARY);
  if (message.empty()) message = trimmed(PQerrorMessage(connection_.get()));
  if (PQstatus(connection_.get()) != CONNECTION_OK ||
      field(result, PG_DIAG_SEVERITY_NONLOCALIZED) == "FATAL") {
    throw Error(sqlstate::kNoConnection, "the connection to the server was lost", "Run the import again.",
                message);
  }
  throw Error(sqlstate::kWrongState, message, field(result, PG_DIAG_MESSAGE_HINT),
              field(result, PG_DIAG_MESSAGE_DETAIL));
}

void handle_interrupts() {
  for (const int signal : kInterrupts) {
    // Under nohup a hang-up stays ignored.
    if (std::signal(signal, on_interrupt) == SIG_IGN && signal == SIGHUP) std::signal(signal, SIG_IGN);
  }
}

}  // namespace roadnet::import
