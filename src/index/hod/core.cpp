// The paper holds the core in memory and runs Dijkstra's search on it. Here it stays in pages, where that
// search would read a page for each vertex. Both methods below read it in order instead. They pay for that by
// scanning a vertex again when it turns out to be nearer, which is rare where paths have few arcs, as in a
// social graph.
#include "index/hod/core.h"

#include "base/monitor.h"

namespace roadnet::hod {
namespace {

// With fewer, a search for each is quicker.
constexpr size_t kLeastLanesForPasses = 8;
// In units of reading an arc: the lanes that can be relaxed for one, and what a search spends on each arc.
constexpr uint64_t kLanesPerUnit = 16;
constexpr uint64_t kSearchUnits = 3;
// A batch takes at least this part of the waiting vertices, which keeps the cost of choosing it small.
constexpr size_t kLeastBatchDivisor = 32;

}  // namespace

void CoreSearch::run(DistanceTable& table, size_t lanes) {
  if (table.lanes() == 1) return search(table.of(0));
  if (lanes >= kLeastLanesForPasses && passes_pay_) {
    passes_pay_ = relax_in_passes(table, lanes);
    if (passes_pay_) return;
  }
  LargeVector<Cost> distances(size_);
  for (size_t lane = 0; lane < lanes; ++lane) {
    for (Rank rank = 0; rank < size_; ++rank) distances[rank] = table.of(rank)[lane];
    search(distances.data());
    for (Rank rank = 0; rank < size_; ++rank) table.of(rank)[lane] = distances[rank];
  }
}

// Dijkstra's search in batches: the nearest waiting vertices are scanned together, in the order of their
// pages. Batches grow while few vertices need scanning again, and otherwise shrink.
void CoreSearch::search(Cost* distances) {
  constexpr uint8_t kWaiting = 1;
  constexpr uint8_t kScanned = 2;
  std::vector<uint8_t> marks(size_);
  std::vector<Rank> waiting;
  const auto wait = [&](Rank rank) {
    if ((marks[rank] & kWaiting) == 0) waiting.push_back(rank);
    marks[rank] |= kWaiting;
  };
  for (Rank rank = 0; rank < size_; ++rank) {
    if (distances[rank] < kInfinity) wait(rank);
  }
  std::vector<Rank> batch;
  for (size_t wanted = 1; !waiting.empty();) {
    check_interrupts();
    const size_t count = std::clamp(wanted, waiting.size() / kLeastBatchDivisor + 1, waiting.size());
    const auto nearest = waiting.end() - static_cast<std::ptrdiff_t>(count);
    std::nth_element(waiting.begin(), nearest, waiting.end(),
                     [&](Rank a, Rank b) { return distances[a] > distances[b]; });
    batch.assign(nearest, waiting.end());
    waiting.erase(nearest, waiting.end());
    interruptible_sort(batch);
    size_t repeats = 0;
    for (size_t i = 0; i < count; ++i) {
      check_interrupts_at(i + 1);
      const Rank rank = batch[i];
      repeats += (std::exchange(marks[rank], kScanned) & kScanned) != 0 ? 1 : 0;
      outwards_.for_each_arc(rank, [&, own = distances[rank]](const Arc& arc) {
        if (!(own + arc.cost < distances[arc.other])) return;
        distances[arc.other] = own + arc.cost;
        wait(arc.other);
      });
    }
    wanted = 3 * repeats > count ? count / 2 : count * 2;
  }
}

// Bellman and Ford's passes, for all lanes at once. A vertex takes the least over the arcs from those
// neighbours that have changed since its last turn.
bool CoreSearch::relax_in_passes(DistanceTable& table, size_t lanes) {
  const MinPlusKernels& kernels = min_plus();
  std::vector<uint8_t> changed(size_);  // at its last turn
  for (Rank rank = 0; rank < size_; ++rank)
    changed[rank] = *std::min_element(table.of(rank), table.of(rank) + lanes) < kInfinity ? 1 : 0;
  std::vector<Cost> before(lanes);
  std::vector<WeightedRow> arriving;
  for (uint64_t pass = 0, work = 0;; ++pass) {
    uint64_t arcs = 0;
    bool any_changed = false;
    for (Rank rank = 0; rank < size_; ++rank) {
      check_interrupts_at(rank);
      size_t count = 0;
      inwards_.for_each_arc(rank, [&](const Arc& arc) {
        if (count == arriving.size()) arriving.resize(2 * count + 64);
        arriving[count] = {reinterpret_cast<const std::byte*>(table.of(arc.other)), arc.cost};
        count += changed[arc.other];
        ++arcs;
      });
      // Where a search enters, the later ranks have yet to hear of it.
      if (pass > 0) changed[rank] = 0;
      if (count == 0) continue;
      work += count * lanes / kLanesPerUnit;
      std::copy_n(table.of(rank), lanes, before.begin());
      kernels.relax_doubles(table.of(rank), lanes, arriving.data(), count);
      if (std::memcmp(before.data(), table.of(rank), lanes * sizeof(Cost)) == 0) continue;
      changed[rank] = 1;
      any_changed = true;
    }
    if (!any_changed) return true;
    work += arcs;
    if (work > kSearchUnits * lanes * arcs) return false;
  }
}

}  // namespace roadnet::hod
