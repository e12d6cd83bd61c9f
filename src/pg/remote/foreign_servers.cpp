#include "pg/remote/foreign_servers.h"

#include <chrono>
#include <list>
#include <map>

#include "index/hiti/format.h"
#include "pg/catalog/definition.h"
#include "pg/remote/remote_calls.h"
#include "pg/runtime/statement.h"

extern "C" {
#include <access/xlog.h>
}

namespace roadnet::pg {
namespace {

using Clock = std::chrono::steady_clock;

// For so long, a server that failed is asked only for what no other has.
constexpr std::chrono::seconds kSuspicion{30};
std::map<std::string, Clock::time_point> last_failures;

// Old cells go only once the new placement has committed. The writer's lock is still held then.
struct Cleaning {
  SubTransactionId asked_in;
  hiti::Call call;
  Login login;
  std::string shard;
};
std::list<Cleaning> cleanings;

void clean_servers() {
  std::list<Cleaning> due = std::exchange(cleanings, {});
  std::vector<RemoteCall> calls;
  for (auto latest = due.rbegin(); latest != due.rend(); ++latest) {
    if (std::ranges::count(calls, latest->shard, &RemoteCall::shard) == 0)
      calls.push_back({&latest->call, latest->login, latest->shard, hiti::Operation::kRetain});
  }
  run_remote_calls(calls);
  for (const RemoteCall& remote : calls) {
    if (const std::optional<Error>& failure = remote.call->failure) {
      warning(concat(failure->what(), ", so it keeps cells that are no longer needed"),
              concat("They are in its table ", kDataSchema, ".\"", remote.shard, "_shard\"."),
              failure->detail());
    }
  }
}

void on_transaction_end(XactEvent event, void* /*argument*/) {
  if (cleanings.empty()) return;
  if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE) cleanings.clear();
  const std::pair holdoffs{+InterruptHoldoffCount, +QueryCancelHoldoffCount};
  try {
    if (event == XACT_EVENT_COMMIT) clean_servers();
  } catch (...) {
    // Nothing may fail after a commit, and cells that stay do no harm. This undoes what an error resets.
    aborting = false;
    InterruptHoldoffCount = holdoffs.first;
    QueryCancelHoldoffCount = holdoffs.second;
  }
}

void on_subtransaction_end(SubXactEvent event, SubTransactionId ending, SubTransactionId /*parent*/,
                           void* /*argument*/) {
  if (event == SUBXACT_EVENT_ABORT_SUB)
    cleanings.remove_if([&](const Cleaning& cleaning) { return cleaning.asked_in >= ending; });
}

uint64_t hash_of(const std::string& text, uint64_t seed) {
  return hiti::content_hash(std::as_bytes(std::span(text)), seed);
}

}  // namespace

// Two foreign servers may be one database, so the name goes by the server too.
std::string shard_name(const std::string& network, uint64_t token, const std::string& server) {
  return name_stem(concat(name_stem(network), "_", std::hex, hash_of(server, token)));
}

// The timeline and the cluster's name are all that can tell a physical copy from its original.
uint64_t ForeignServers::own_token() const {
  const uint64_t cluster = hash_of(cluster_name, scramble(GetSystemIdentifier()) + GetWALInsertionTimeLine());
  return hash_of(name_stem(network_), cluster + MyDatabaseId);
}

void ForeignServers::exchange(uint64_t token, hiti::Operation operation, std::span<hiti::Call> calls) {
  std::vector<RemoteCall> remote;
  for (hiti::Call& call : calls) {
    try {
      if (operation != hiti::Operation::kSearch) require_usage(call.server, role_);
      remote.push_back(
          {&call, Login::of(call.server, role_), shard_name(network_, token, call.server), operation});
    } catch (const Error& error) {
      call.failure = error;
    }
  }
  run_remote_calls(remote);
  for (const hiti::Call& call : calls) {
    if (call.failure) {
      last_failures[call.server] = Clock::now();
    } else {
      last_failures.erase(call.server);
    }
  }
}

bool ForeignServers::has_failed_lately(const std::string& server) const {
  const auto found = last_failures.find(server);
  return found != last_failures.end() && Clock::now() - found->second < kSuspicion;
}

void ForeignServers::pass_over(const Error& failure) {
  const std::string message = concat(failure.what(), ", and is passed over");
  if (is_first_in_statement(message)) warning(message, failure.hint(), failure.detail());
}

void ForeignServers::retain_after_commit(hiti::Call call) {
  [[maybe_unused]] static const bool registered = pg::call([] {
    RegisterXactCallback(on_transaction_end, nullptr);
    RegisterSubXactCallback(on_subtransaction_end, nullptr);
    return true;
  });
  try {
    require_usage(call.server, role_);
    Login login = Login::of(call.server, role_);
    std::string shard = shard_name(network_, own_token(), call.server);
    ForceSyncCommit();  // a crash must not bring back a placement whose cells are gone
    cleanings.push_back({GetCurrentSubTransactionId(), std::move(call), std::move(login), std::move(shard)});
  } catch (const Error& error) {
    pass_over(error);
  }
}

}  // namespace roadnet::pg
