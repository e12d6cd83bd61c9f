#include "pg/remote/remote_calls.h"

#include <libpq-fe.h>
#include <poll.h>

#include <list>
#include <map>

#include "base/monitor.h"
#include "pg/runtime/settings.h"

extern "C" {
#include <mb/pg_wchar.h>
#include <storage/fd.h>
#include <utils/timestamp.h>
#include <utils/wait_event.h>
}

namespace roadnet::pg {
namespace {

using Clock = std::chrono::steady_clock;

// The interval makes the server notice a closed connection in mid-search.
constexpr const char* kSetUp =
    "SET search_path = pg_catalog; SET default_transaction_isolation = 'read committed'; SET "
    "client_connection_check_interval = 100";
constexpr const char* kCall = "SELECT roadnet_data.serve_cells($1, $2, $3, $4)";
constexpr const char* kCheckServer =
    "Check that it runs, and the options of the server and of the user mapping.";

struct Disconnect {
  void operator()(PGconn* connection) const {
    PQfinish(connection);
    ReleaseExternalFD();
  }
};
using Connection = std::unique_ptr<PGconn, Disconnect>;
using Answer = std::unique_ptr<PGresult, decltype(&PQclear)>;

struct IdleConnection {
  Login login;
  Connection connection;
};

// By server and user mapping. Never destroyed: a forked child must not say goodbye on its parent's sockets.
auto& idle_connections() {
  static auto* idle = new std::map<std::pair<Oid, Oid>, IdleConnection>();
  return *idle;
}

// One call, from connecting to its reply.
class Flight {
 public:
  explicit Flight(const RemoteCall& remote) : remote_(remote), call_(*remote.call) {
    auto kept = idle_connections().extract({remote.login.server, remote.login.mapping});
    reused_ = !kept.empty() && kept.mapped().login.options == remote.login.options;
    if (reused_) connection_ = std::move(kept.mapped().connection);
    reused_ ? send_call() : connect();
  }

  bool is_over() const { return state_ == kOver; }
  pollfd awaited() const { return {PQsocket(connection_.get()), events_, 0}; }

  void advance() {
    last_heard_ = Clock::now();
    if (state_ == kConnecting) return go_on_connecting();
    if (PQconsumeInput(connection_.get()) == 0) return lose();
    if (!flush()) return;
    while (PQisBusy(connection_.get()) == 0) {
      Answer answer(PQgetResult(connection_.get()), PQclear);
      if (!answer) return take_answer();
      const ExecStatusType status = PQresultStatus(answer.get());
      // libpq would hand out these for ever.
      if (status == PGRES_COPY_IN || status == PGRES_COPY_OUT || status == PGRES_COPY_BOTH)
        return give_up("started a COPY");
      answer_ = std::move(answer);
    }
  }

  void give_up_if_silent() {
    if (Clock::now() - last_heard_ < server_timeout()) return;
    give_up(concat("did not answer within ", server_timeout().count(), " ms"),
            "Check that server, or raise roadnet.server_timeout.");
  }
  void give_up(const std::string& why, const char* hint = kCheckServer) {
    fail({sqlstate::kNoConnection, concat("server \"", call_.server, "\" ", why), hint});
  }

 private:
  enum State { kConnecting, kSettingUp, kCalling, kOver };

  void fail(Error error) {
    call_.failure = std::move(error);
    connection_.reset();
    state_ = kOver;
  }

  // A connection that was kept may have died since. Every operation can be repeated.
  void lose() {
    if (std::exchange(reused_, false)) return connect();
    fail({sqlstate::kNoConnection,
          concat(state_ == kConnecting ? "could not connect to" : "lost the connection to", " server \"",
                 call_.server, "\""),
          kCheckServer, remote_.login.scrub(PQerrorMessage(connection_.get()))});
  }

  void connect() {
    std::vector<const char*> names{"fallback_application_name", "client_encoding"};
    std::vector<const char*> values{"roadnet", GetDatabaseEncodingName()};
    for (const auto& [name, value] : remote_.login.options) {
      names.push_back(name.c_str());
      values.push_back(value.c_str());
    }
    names.push_back(nullptr);
    values.push_back(nullptr);
    connection_.reset();
    if (!AcquireExternalFD()) {
      return fail({sqlstate::kNoConnection, concat("could not connect to server \"", call_.server, "\""),
                   "Raise max_files_per_process.", "Too many files are open."});
    }
    connection_.reset(PQconnectStartParams(names.data(), values.data(), 0));
    if (!connection_) ReleaseExternalFD();
    last_heard_ = Clock::now();  // looking up the host may have taken long
    state_ = kConnecting;
    events_ = POLLOUT;
    if (PQstatus(connection_.get()) == CONNECTION_BAD) return lose();
    PQsetNoticeProcessor(
        connection_.get(), [](void*, const char*) {}, nullptr);
  }

  void go_on_connecting() {
    const PostgresPollingStatusType status = PQconnectPoll(connection_.get());
    if (status == PGRES_POLLING_FAILED) return lose();
    events_ = status == PGRES_POLLING_READING ? POLLIN : POLLOUT;
    if (status != PGRES_POLLING_OK || !is_allowed()) return;
    state_ = kSettingUp;
    if (PQsetnonblocking(connection_.get(), 1) != 0 || PQsendQuery(connection_.get(), kSetUp) == 0)
      return lose();
    flush();
  }

  // Otherwise an ordinary role would get in as the operating system's user of this server.
  bool is_allowed() {
    if (!remote_.login.needs_password || PQconnectionUsedPassword(connection_.get()) != 0) return true;
    fail(password_required(call_.server,
                           "The server did not ask for one, and only superusers may connect so."));
    return false;
  }

  void send_call() {
    if (!is_allowed()) return;
    const std::string operation = std::to_string(static_cast<int>(remote_.operation));
    const std::string now = std::to_string(GetCurrentTimestamp());
    const std::array types{Oid{TEXTOID}, Oid{INT4OID}, Oid{BYTEAOID}, Oid{INT8OID}};
    const std::array values{remote_.shard.c_str(), operation.c_str(),
                            call_.request.empty() ? "" : reinterpret_cast<const char*>(call_.request.data()),
                            now.c_str()};
    const std::array lengths{0, 0, static_cast<int>(std::min<size_t>(call_.request.size(), INT_MAX)), 0};
    const std::array binary{0, 0, 1, 0};
    state_ = kCalling;
    if (PQsendQueryParams(connection_.get(), kCall, types.size(), types.data(), values.data(), lengths.data(),
                          binary.data(), 1) == 0)
      return lose();
    flush();
  }

  bool flush() {
    const int unsent = PQflush(connection_.get());
    events_ = static_cast<short>(unsent > 0 ? POLLIN | POLLOUT : POLLIN);
    if (unsent < 0) lose();
    return unsent >= 0;
  }

  void take_answer() {
    const Answer answer = std::move(answer_);
    if (PQstatus(connection_.get()) != CONNECTION_OK) return lose();
    if (state_ == kSettingUp) return send_call();
    if (PQresultStatus(answer.get()) == PGRES_TUPLES_OK && PQntuples(answer.get()) == 1 &&
        PQnfields(answer.get()) == 1) {
      const auto* reply = reinterpret_cast<const std::byte*>(PQgetvalue(answer.get(), 0, 0));
      call_.reply.assign(reply, reply + PQgetlength(answer.get(), 0, 0));
    } else {
      call_.failure = refusal(answer.get());
    }
    idle_connections()[{remote_.login.server, remote_.login.mapping}] = {remote_.login,
                                                                         std::move(connection_)};
    state_ = kOver;
  }

  Error refusal(const PGresult* answer) const {
    const auto field = [&](int name) {
      const char* text = PQresultErrorField(answer, name);
      return remote_.login.scrub(text == nullptr ? "" : text);
    };
    const std::string state = field(PG_DIAG_SQLSTATE);
    std::string hint = field(PG_DIAG_MESSAGE_HINT);
    if (state == "3F000" || state == "42883")
      hint = "Run CREATE EXTENSION roadnet CASCADE in that server's database.";
    return {state == sqlstate::kNoPrivilege ? sqlstate::kNoPrivilege : sqlstate::kWrongState,
            concat("server \"", call_.server, "\" failed: ", field(PG_DIAG_MESSAGE_PRIMARY)),
            hint.empty() ? "See that server's log." : hint, field(PG_DIAG_MESSAGE_DETAIL)};
  }

  const RemoteCall& remote_;
  hiti::Call& call_;
  Connection connection_;
  Answer answer_{nullptr, PQclear};
  State state_ = kConnecting;
  short events_ = 0;
  bool reused_ = false;
  Clock::time_point last_heard_ = Clock::now();
};

}  // namespace

// A signal ends poll() as it would a wait on the latch, and unlike that wait it can be used after a commit.
void run_remote_calls(std::span<const RemoteCall> calls) {
  constexpr int kLongestWaitMs = 20;
  std::list<Flight> flights(calls.begin(), calls.end());
  std::vector<pollfd> sockets;
  while (flights.remove_if(std::mem_fn(&Flight::is_over)), !flights.empty()) {
    check_interrupts();
    // After a commit, interrupts are held and raise no error.
    if (InterruptHoldoffCount > 0 && (QueryCancelPending || ProcDiePending)) {
      for (Flight& flight : flights) flight.give_up("was not waited for");
      return;
    }
    sockets.clear();
    for (const Flight& flight : flights) sockets.push_back(flight.awaited());
    pgstat_report_wait_start(PG_WAIT_EXTENSION);
    poll(sockets.data(), sockets.size(), kLongestWaitMs);
    pgstat_report_wait_end();
    auto socket = sockets.begin();
    for (Flight& flight : flights) socket++->revents != 0 ? flight.advance() : flight.give_up_if_silent();
  }
}

}  // namespace roadnet::pg
