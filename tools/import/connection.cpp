#include "import/connection.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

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

void on_notice(void* progress, const PGresult* notice) {
  const std::string message = field(notice, PG_DIAG_MESSAGE_PRIMARY);
  if (field(notice, PG_DIAG_SEVERITY_NONLOCALIZED) == "WARNING") {
    std::cerr << "roadnet-import: warning: " << message << '\n';
  } else if (message.find('%') != std::string::npos) {
    // Of the notices, only the progress of a long build is news.
    static_cast<Progress*>(progress)->say(message);
  }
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

Connection::Connection(const Login& login, Progress& progress) {
  connection_.reset(connect(login, nullptr));
  if (PQconnectionNeedsPassword(connection_.get()) != 0 && login.may_ask_password &&
      isatty(STDIN_FILENO) != 0) {
    connection_.reset(connect(login, getpass("Password: ")));
  }
  if (PQstatus(connection_.get()) != CONNECTION_OK) {
    throw Error(sqlstate::kNoConnection, std::string(trimmed(PQerrorMessage(connection_.get()))),
                "Name the server with -d, -h, -p and -U, as for psql.");
  }
  PQsetNoticeReceiver(connection_.get(), on_notice, &progress);
  canceller = PQgetCancel(connection_.get());
}

std::vector<std::string> Connection::run(const std::string& statement,
                                         const std::vector<std::string>& values) {
  std::vector<const char*> texts;
  texts.reserve(values.size());
  for (const std::string& value : values) texts.push_back(value.c_str());
  const Result result =
      checked(PQexecParams(connection_.get(), statement.c_str(), static_cast<int>(texts.size()), nullptr,
                           texts.data(), nullptr, nullptr, 0));
  std::vector<std::string> column(PQntuples(result.get()));
  for (int row = 0; row < std::ssize(column); ++row) column[row] = PQgetvalue(result.get(), row, 0);
  return column;
}

void Connection::start_copy(const std::string& table_and_columns) {
  run("COPY " + table_and_columns + " FROM STDIN (FORMAT binary)");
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
    run("COMMIT");
  } catch (const Error&) {
    if (PQstatus(connection_.get()) == CONNECTION_OK) throw;
    throw std::runtime_error(
        "the connection was lost during the commit: the server has the whole new map or none of it");
  }
}

std::string Connection::quoted_text(std::string_view text) const {
  const std::unique_ptr<char, decltype(&PQfreemem)> quoted(
      PQescapeLiteral(connection_.get(), text.data(), text.size()), PQfreemem);
  if (!quoted) checked(nullptr);
  return quoted.get();
}

Connection::Result Connection::checked(PGresult* result) const {
  Result owned(result, PQclear);
  const ExecStatusType status = PQresultStatus(result);
  if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_COPY_IN) return owned;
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
