// The bounds come from the exact distances between boundary vertices, which the caller supplies a row at a
// time. measure() folds them into the least and the greatest for each pair of sets. The BSDM keeps every
// pair. The sketch graph keeps only those a few hops apart, and is measured in batches.
#include "index/fragments/bounds_build.h"

#include "base/rounding.h"

namespace roadnet::fragments {
namespace {

constexpr uint32_t kMostSetsUnasked = 2500;  // 150 MB of BSDM
constexpr uint32_t kMostSets = 8192;
constexpr uint64_t kMostHops = 40'000'000;
constexpr uint32_t kUsualHops = 5;
constexpr uint32_t kSetsPerBatch = 256;

struct SetDistances {
  std::vector<Cost> least;
  std::vector<Cost> greatest;
};

std::vector<uint32_t> sets_between(uint32_t first, uint32_t end) {
  std::vector<uint32_t> sets(end - first);
  std::iota(sets.begin(), sets.end(), first);
  return sets;
}

// The boundary vertices of some sets without repeats, and each set's indexes among them.
std::pair<std::vector<uint32_t>, Grouped<uint32_t>> members_of(const Sketch& sketch,
                                                               std::span<const uint32_t> sets) {
  std::vector<uint32_t> numbers;
  for (const uint32_t set : sets)
    numbers.insert(numbers.end(), sketch.members[set].begin(), sketch.members[set].end());
  sort_without_repeats(numbers);
  Grouped<uint32_t> indexes;
  for (const uint32_t set : sets) {
    for (const uint32_t number : sketch.members[set]) {
      indexes.values.push_back(
          static_cast<uint32_t>(std::ranges::lower_bound(numbers, number) - numbers.begin()));
    }
    indexes.end_list();
  }
  return {numbers, indexes};
}

// A row for each of `from`.
SetDistances measure(const Sketch& sketch, std::span<const uint32_t> from, std::span<const uint32_t> to,
                     const BoundaryMatrix& distances, const std::function<void(size_t, size_t)>& progress) {
  const auto sources = members_of(sketch, from);
  const auto targets = members_of(sketch, to);
  const Grouped<uint32_t> rows_of_source = inverted(sources.second, sources.first.size());
  SetDistances found{std::vector<Cost>(from.size() * to.size(), kInfinity),
                     std::vector<Cost>(from.size() * to.size(), 0)};
  // Folding whole rows first leaves one pass over the members for each set, not for each of its vertices.
  std::unordered_map<uint32_t, SetDistances> open;
  distances(sources.first, targets.first, [&](size_t source, std::span<const Cost> costs) {
    progress(source, sources.first.size());
    for (const uint32_t row : rows_of_source[source]) {
      auto& [least, greatest] = open[row];
      if (least.empty()) greatest = least = {costs.begin(), costs.end()};
      for (size_t i = 0; i < costs.size(); ++i) {
        least[i] = std::min(least[i], costs[i]);
        greatest[i] = std::max(greatest[i], costs[i]);
      }
      if (source != sources.second[row].back()) continue;
      for (size_t column = 0, cell = row * to.size(); column < to.size(); ++column, ++cell) {
        for (const uint32_t target : targets.second[column]) {
          found.least[cell] = std::min(found.least[cell], least[target]);
          found.greatest[cell] = std::max(found.greatest[cell], greatest[target]);
        }
      }
      open.erase(row);
    }
  });
  return found;
}

void write_square(ChunkStore& store, BlobKey key, const std::vector<Cost>& costs, const Header& header,
                  bool transposed) {
  const size_t side = header.set_count;
  BlobWriter out(store, key);
  std::vector<Cost> row(side);
  for (size_t i = 0; i < side; ++i) {
    for (size_t j = 0; j < side; ++j) row[j] = costs[transposed ? j * side + i : i * side + j];
    ByteWriter stored;
    header.bsdm_width().put(stored, row);
    out.append(stored.bytes());
  }
  out.finish();
}

void build_bsdm(ChunkStore& store, Header& header, const Sketch& sketch, const BoundaryMatrix& distances) {
  if (header.set_count > kMostSets) {
    throw Error(
        sqlstate::kLimitExceeded, concat("a BSDM of ", header.set_count, " boundary sets is too large"),
        "Use pruning => 'xhop', or a larger fragment_size.", concat("The limit is ", kMostSets, " sets."));
  }
  const std::vector<uint32_t> all = sets_between(0, header.set_count);
  const SetDistances found = measure(sketch, all, all, distances, [](size_t done, size_t total) {
    report_progress("computing the BSDM", done, total);
  });
  const CostWidth width =
      CostWidth::wider(CostWidth::exact_for(found.least), CostWidth::exact_for(found.greatest));
  header.narrow_bsdm = width.is_narrow() ? 1 : 0;
  write_square(store, least_key(Direction::kForward), found.least, header, false);
  write_square(store, least_key(Direction::kBackward), found.least, header, true);
  write_square(store, kGreatestKey, found.greatest, header, false);
}

// The sets within some hops of each set, nearest first. Two sets of one fragment are a hop apart.
Grouped<Hop> find_hops(const Header& header, const Sketch& sketch) {
  const auto sets_of_fragment = Grouped<uint32_t>::of(header.fragment_count, [&](auto&& add) {
    for (uint32_t set = 0; set < sketch.sets.size(); ++set) {
      add(sketch.sets[set].first_fragment, set);
      add(sketch.sets[set].second_fragment, set);
    }
  });
  Grouped<Hop> lists;
  std::vector<uint32_t> seen_from(sketch.sets.size(), UINT32_MAX);
  for (uint32_t origin = 0; origin < sketch.sets.size(); ++origin) {
    seen_from[origin] = origin;
    lists.values.push_back({origin, 0, 0, 0});
    for (size_t next = lists.first.back();
         next < lists.values.size() && lists.values[next].hops < header.options.hops; ++next) {
      check_interrupts();
      const Hop at = lists.values[next];
      for (const uint32_t fragment :
           {sketch.sets[at.set].first_fragment, sketch.sets[at.set].second_fragment}) {
        for (const uint32_t set : sets_of_fragment[fragment]) {
          if (std::exchange(seen_from[set], origin) != origin)
            lists.values.push_back({set, at.hops + 1, 0, 0});
        }
      }
    }
    lists.end_list();
    if (lists.values.size() > kMostHops) {
      throw Error(sqlstate::kLimitExceeded,
                  concat("the ", header.options.hops, "-hop sketch graph is too large"),
                  "Use fewer hops, a larger fragment_size, or pruning => 'none'.",
                  concat("The limit is ", kMostHops, " pairs of sets."));
    }
  }
  return lists;
}

void build_hops(ChunkStore& store, const Header& header, const Sketch& sketch,
                const BoundaryMatrix& distances) {
  Grouped<Hop> leaving = find_hops(header, sketch);
  for (uint32_t first = 0; first < header.set_count; first += kSetsPerBatch) {
    const std::vector<uint32_t> from = sets_between(first, std::min(first + kSetsPerBatch, header.set_count));
    std::vector<uint32_t> to;
    for (const uint32_t set : from) {
      for (const Hop& hop : leaving[set]) to.push_back(hop.set);
    }
    sort_without_repeats(to);
    const SetDistances found = measure(sketch, from, to, distances, [&](size_t, size_t) {
      report_progress("computing the sketch graph", first, header.set_count);
    });
    for (const uint32_t set : from) {
      for (Hop& hop : leaving[set]) {
        const size_t cell = (set - first) * to.size() + (std::ranges::lower_bound(to, hop.set) - to.begin());
        hop = {hop.set, hop.hops, found.least[cell], found.greatest[cell]};
      }
    }
  }
  for (uint32_t set = 0; set < header.set_count; ++set)
    write_record(store, hops_key(set, Direction::kForward), std::as_bytes(leaving[set]));
  write_lists(store, kLeanHopsKind, Grouped<LeanHop>::of(size_t{2} * header.set_count, [&](auto&& add) {
                for (uint32_t set = 0; set < header.set_count; ++set) {
                  for (const Hop& hop : leaving[set])
                    add(hop.set + (hop.hops < header.options.hops ? header.set_count : 0),
                        {set, rounded_down(hop.least)});
                }
              }));
}

}  // namespace

void build_bounds(ChunkStore& store, Header& header, const Sketch& sketch, const BoundaryMatrix& distances) {
  Options& options = header.options;
  if (options.pruning == Pruning::kAuto)
    options.pruning = header.set_count <= kMostSetsUnasked ? Pruning::kBsdm : Pruning::kXhop;
  if (options.hops == 0) options.hops = kUsualHops;
  if (options.has(Pruning::kBsdm)) build_bsdm(store, header, sketch, distances);
  if (options.has(Pruning::kXhop)) build_hops(store, header, sketch, distances);
  header.has_bounds = options.pruning != Pruning::kNone ? 1 : 0;
}

}  // namespace roadnet::fragments
