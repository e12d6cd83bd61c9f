// Parallel HiTi: the ascent and the descent run at once on the servers of their shards. Any server then joins
// them, in the cells above the shards.
#pragma once

#include "index/hiti/remote_query.h"

namespace roadnet::hiti {

class ParallelQuery : public RemoteQuery {
 public:
  using RemoteQuery::RemoteQuery;

 private:
  void connect(std::span<Trip*> trips) override {
    std::vector<Task> tasks;
    for (const Trip* trip : trips) {
      tasks.push_back({.kind = Task::kJoin,
                       .cell = trip->starts.root(),
                       .starts = trip->starts.above,
                       .ends = trip->ends.above,
                       .limit = trip->best});
    }
    std::vector<Result> results = dispatcher_.run(tasks);
    for (size_t i = 0; i < trips.size(); ++i) {
      if (!(results[i].best < trips[i]->best)) continue;
      trips[i]->best = results[i].best;
      trips[i]->between = std::move(results[i].route);
    }
  }
};

}  // namespace roadnet::hiti
