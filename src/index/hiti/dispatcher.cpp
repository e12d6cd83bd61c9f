#include "index/hiti/dispatcher.h"

#include <random>

namespace roadnet::hiti {
namespace {

Message request_for(std::span<const Task> tasks, const std::vector<size_t>& share) {
  RecordBuilder request;
  for (const size_t task : share) tasks[task].put(request);
  return request.release();
}

}  // namespace

Dispatcher::Dispatcher(const Stored& stored, Placement placement, Servers& servers)
    : store_(*stored.store),
      placement_(std::move(placement)),
      servers_(servers),
      failures_(placement_.servers.size()),
      has_answered_(placement_.servers.size()),
      upper_holders_(placement_.shares_upper_cells ? placement_.servers.size() : 0) {
  std::iota(upper_holders_.begin(), upper_holders_.end(), 0);
  BlobReader directory(store_, kDirectoryKey);
  for (uint32_t shard = 0; shard < placement_.shards.size(); ++shard) {
    shards_[directory.at<Entry>(uint64_t{placement_.shards[shard]} * sizeof(Entry)).ref.serial] = shard;
  }
}

uint32_t Dispatcher::shard_of(CellRef cell) const {
  const auto found = shards_.find(cell.serial);
  return found == shards_.end() ? kNoCell : found->second;
}

std::span<const uint32_t> Dispatcher::holders_of(CellRef cell) const {
  const uint32_t shard = shard_of(cell);
  return shard == kNoCell ? upper_holders_ : placement_.holders_of(shard);
}

// The heaviest task goes first, to the holder with the least work.
std::vector<Dispatcher::Share> Dispatcher::assign(std::span<const Task> tasks, Share open) {
  static uint64_t turn = std::random_device()();
  std::vector<Share> shares(placement_.servers.size() + 1);
  std::vector<uint64_t> loads(shares.size());
  std::vector<bool> suspect;
  suspect.reserve(placement_.servers.size());
  for (const std::string& server : placement_.servers) suspect.push_back(servers_.has_failed_lately(server));
  std::vector<uint64_t> weights(tasks.size());
  for (const size_t task : open) weights[task] = tasks[task].weight();
  std::ranges::stable_sort(open, std::greater(), [&](size_t task) { return weights[task]; });
  const auto burden = [&](size_t server) {
    return std::tuple<bool, uint64_t, bool>(suspect[server], loads[server], !has_answered_[server]);
  };
  for (const size_t task : open) {
    const std::span<const uint32_t> holders = holders_of(tasks[task].cell);
    size_t chosen = placement_.servers.size();
    const size_t first = scramble(++turn) >> 1;
    for (size_t i = 0; i < holders.size(); ++i) {
      const uint32_t server = holders[(first + i) % holders.size()];
      if (!failures_[server] && (chosen == placement_.servers.size() || burden(server) < burden(chosen)))
        chosen = server;
    }
    shares[chosen].push_back(task);
    loads[chosen] += weights[task];
  }
  return shares;
}

// Returns the links that were read.
uint64_t Dispatcher::take_results(Bytes reply, const Share& share, std::vector<Result>& results) {
  RecordParser record(reply, store_);
  uint64_t links = 0;
  for (const size_t task : share) {
    results[task] = Result::parse(record);
    counters_.vertices_settled += results[task].vertices_settled;
    links += results[task].links_read;
  }
  counters_.arcs_relaxed += links;
  return links;
}

// Returns the tasks of the servers that failed.
Dispatcher::Share Dispatcher::run_round(std::span<const Task> tasks, std::span<const Share> shares,
                                        std::vector<Result>& results) {
  std::vector<Call> calls;
  for (size_t server = 0; server < shares.size(); ++server) {
    if (!shares[server].empty())
      calls.push_back({placement_.servers[server], request_for(tasks, shares[server])});
  }
  if (calls.empty()) return {};
  servers_.exchange(placement_.token, Operation::kSearch, calls);
  Share failed;
  uint64_t most_links = 0;
  auto call = calls.begin();
  for (size_t server = 0; server < shares.size(); ++server) {
    if (shares[server].empty()) continue;
    counters_.bytes_sent += call->request.size() + call->reply.size();
    try {
      if (!call->failure)
        most_links = std::max(most_links, take_results(call->reply, shares[server], results));
    } catch (const Unreadable&) {
      call->failure =
          Error(sqlstate::kNoConnection, concat("server \"", call->server, "\" gave a malformed answer"),
                "Install the same release of roadnet on all servers.");
    }
    failures_[server] = call++->failure;
    has_answered_[server] = true;
    if (failures_[server]) failed.insert(failed.end(), shares[server].begin(), shares[server].end());
  }
  ++counters_.rounds;
  counters_.longest_chain += most_links;
  return failed;
}

void Dispatcher::throw_no_copy(const Task& task) const {
  std::vector<Error> errors;
  for (const uint32_t server : holders_of(task.cell)) {
    if (const std::optional<Error>& failure = failures_[server]) errors.push_back(*failure);
  }
  std::string message = errors.front().what();
  std::string detail = errors.front().detail();
  for (const Error& other : std::span(errors).subspan(1)) {
    message += concat(", and ", other.what());
    if (!other.detail().empty()) detail += concat(detail.empty() ? "" : "\n", other.detail());
  }
  throw Error(errors.front().state(), message, errors.front().hint(), detail);
}

// If the servers have moved on, only the coordinator still has the shards of this snapshot.
void Dispatcher::run_here(std::span<const Task> tasks, const Share& share, std::vector<Result>& results) {
  const auto in_shard =
      std::ranges::find_if(share, [&](size_t task) { return shard_of(tasks[task].cell) != kNoCell; });
  if (in_shard != share.end() && !servers_.is_superseded()) throw_no_copy(tasks[*in_shard]);
  own_links_ += take_results(run_tasks(store_, request_for(tasks, share)), share, results);
}

std::vector<Result> Dispatcher::run(std::span<const Task> tasks) {
  std::vector<Result> results(tasks.size());
  Share open(tasks.size());
  std::iota(open.begin(), open.end(), 0);
  bool any_failed = false;
  while (!open.empty()) {
    const std::vector<Share> shares = assign(tasks, open);
    if (!shares.back().empty()) run_here(tasks, shares.back(), results);
    open = run_round(tasks, std::span(shares).first(placement_.servers.size()), results);
    any_failed |= !open.empty();
  }
  if (!any_failed || servers_.is_superseded()) return results;
  for (const std::optional<Error>& failure : failures_) {
    if (failure) servers_.pass_over(*failure);
  }
  return results;
}

}  // namespace roadnet::hiti
