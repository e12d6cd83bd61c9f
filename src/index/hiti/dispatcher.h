// Gives tasks to servers that hold their cells, one message to each, and to other replicas where one fails.
// A task in the upper cells can go to any server, and to the coordinator if there is none.
#pragma once

#include <map>

#include "index/hiti/placement.h"
#include "index/hiti/tasks.h"

namespace roadnet::hiti {

class Dispatcher {
 public:
  Dispatcher(const Stored& stored, Placement placement, Servers& servers);

  // The shard's number, or kNoCell if the cell is not one.
  uint32_t shard_of(CellRef cell) const;
  // One round, unless a server fails. Throws if a shard has no copy left.
  std::vector<Result> run(std::span<const Task> tasks);
  // Each round adds the links that its busiest server read to the chain.
  SearchCounters counters() const { return counters_; }
  // Of the tasks that the coordinator had to run itself.
  uint64_t own_links() const { return own_links_; }

 private:
  using Share = std::vector<size_t>;  // the tasks for one server

  std::span<const uint32_t> holders_of(CellRef cell) const;
  // The tasks that have no server are the last share.
  std::vector<Share> assign(std::span<const Task> tasks, Share open);
  Share run_round(std::span<const Task> tasks, std::span<const Share> shares, std::vector<Result>& results);
  uint64_t take_results(Bytes reply, const Share& share, std::vector<Result>& results);
  void run_here(std::span<const Task> tasks, const Share& share, std::vector<Result>& results);
  [[noreturn]] void throw_no_copy(const Task& task) const;

  ChunkStore& store_;
  Placement placement_;
  Servers& servers_;
  std::map<uint32_t, uint32_t> shards_;         // by serial
  std::vector<std::optional<Error>> failures_;  // by server
  std::vector<bool> has_answered_;              // and so is known to be up
  std::vector<uint32_t> upper_holders_;
  SearchCounters counters_;
  uint64_t own_links_ = 0;
};

}  // namespace roadnet::hiti
