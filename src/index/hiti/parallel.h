// Parallel HiTi: the ascent and the descent run at once on their servers, and the coordinator joins them in
// the cells above the shards.
#pragma once

#include "index/hiti/remote_query.h"

namespace roadnet::hiti {

class ParallelQuery : public RemoteQuery {
 public:
  using RemoteQuery::RemoteQuery;

 private:
  void connect(std::span<Trip*> trips) override {
    for (Trip* trip : trips) {
      check_interrupts();
      trip->best = spah_.run({trip->start.above}, {trip->end.above}, Spah::kRoute, trip->best);
      if (spah_.has_met()) trip->between = spah_.route();
    }
  }
  SearchCounters own_counters() const override { return spah_.counters(); }

  Spah spah_{*stored_.store};
};

}  // namespace roadnet::hiti
