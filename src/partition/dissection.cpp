// Three steps, each on what the last one left:
//  1. Vertices of low degree go first, an independent set at a time, which keeps chains and trees shallow.
//     That removes most of a road network at almost no cost.
//  2. Large pieces are bisected a level at a time. Every query passes these separators, so each is the better
//     of two: METIS's as a flow straightens it, and one by a flow alone. The first takes three times the
//     memory, so a piece that is too large for it gets only the second.
//  3. METIS orders the small pieces whole.
#include "partition/dissection.h"

#include <metis.h>

#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/large_vector.h"
#include "base/monitor.h"
#include "partition/flow_cut.h"
#include "partition/isolated.h"

namespace roadnet {
namespace {

constexpr uint32_t kLowDegree = 3;
constexpr Vertex kSmallPiece = 4000;
enum Attempt : uint8_t { kByMetis, kByFlow, kTries };
constexpr const char* kPhase = "partitioning";

// Removes an independent set of low-degree vertices, joining the neighbours of each.
Subgraph peel(const Subgraph& graph, std::vector<Vertex>& order) {
  const Adjacency& before = graph.adjacency;
  enum State : uint8_t { kFree, kRemoved, kKept };
  std::vector<State> states(before.size(), kFree);
  for (uint32_t degree = 0; degree <= kLowDegree; ++degree) {
    for (Vertex vertex = 0; vertex < before.size(); ++vertex) {
      if (states[vertex] != kFree || before.degree(vertex) != degree) continue;
      states[vertex] = kRemoved;
      order.push_back(graph.names[vertex]);
      for (const Vertex other : before.around(vertex)) states[other] = kKept;
    }
    check_interrupts();
  }

  Subgraph rest;
  std::vector<Vertex> renamed(before.size());
  for (Vertex vertex = 0; vertex < before.size(); ++vertex) {
    renamed[vertex] = static_cast<Vertex>(rest.names.size());
    if (states[vertex] != kRemoved) rest.names.push_back(graph.names[vertex]);
  }
  std::vector<Vertex> seen_from(before.size(), kNoVertex);
  for (Vertex vertex = 0; vertex < before.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (states[vertex] == kRemoved) continue;
    seen_from[vertex] = vertex;
    const auto join = [&](Vertex other) {
      if (std::exchange(seen_from[other], vertex) != vertex)
        rest.adjacency.neighbours.push_back(renamed[other]);
    };
    for (const Vertex other : before.around(vertex)) {
      if (states[other] != kRemoved) {
        join(other);
      } else {
        std::ranges::for_each(before.around(other), join);
      }
    }
    rest.adjacency.end_vertex();
  }
  return rest;
}

struct MetisInput {
  idx_t size;
  std::vector<idx_t> first;
  std::vector<idx_t> neighbours;
  std::array<idx_t, METIS_NOPTIONS> options{};

  explicit MetisInput(const Adjacency& graph)
      : size(static_cast<idx_t>(graph.size())),
        first(graph.first.begin(), graph.first.end()),
        neighbours(graph.neighbours.begin(), graph.neighbours.end()) {
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = 400;  // uneven halves buy smaller separators
    options[METIS_OPTION_COMPRESS] = 0;
  }
};

void require_success(int status) {
  if (status != METIS_OK) throw std::runtime_error("METIS failed");
}

// As measured on roads.
uint64_t memory_to_bisect(const Adjacency& graph, Attempt attempt) {
  const uint64_t vertices = graph.size();
  return attempt == kByMetis ? 44 * vertices + 22 * graph.neighbours.size() : 48 * vertices;
}

void cut_by_metis(const Adjacency& graph, std::span<uint8_t> sides) {
  MetisInput input(graph);
  std::vector<idx_t> parts(graph.size());
  idx_t separator_size = 0;
  require_success(METIS_ComputeVertexSeparator(&input.size, input.first.data(), input.neighbours.data(),
                                               nullptr, input.options.data(), &separator_size, parts.data()));
  std::ranges::copy(parts, sides.begin());
}

void bisect(const Adjacency& graph, Attempt attempt, std::span<uint8_t> sides) {
  if (attempt == kByMetis) {
    cut_by_metis(graph, sides);
    straighten_cut(graph, sides);
  } else {
    cut_across(graph, sides);
  }
  return_free_memory();
}

void order_whole(const Subgraph& piece, std::span<Vertex> order) {
  MetisInput input(piece.adjacency);
  std::vector<idx_t> permutation(piece.names.size());
  std::vector<idx_t> inverse(piece.names.size());
  require_success(METIS_NodeND(&input.size, input.first.data(), input.neighbours.data(), nullptr,
                               input.options.data(), permutation.data(), inverse.data()));
  for (size_t i = 0; i < permutation.size(); ++i) order[i] = piece.names[permutation[i]];
}

class Dissection {
 public:
  Dissection(size_t size, Workers workers) : size_(size), workers_(workers) {}

  std::optional<std::vector<Vertex>> run(Subgraph core) {
    add_components(std::exchange(core, {}), std::vector<uint8_t>(size_));
    const double levels = std::log2(static_cast<double>(size_) / kSmallPiece + 2) + 1;
    for (double level = 0; !large_.empty(); ++level) {
      if (!bisect_large(kBisectingShare * std::min(level / levels, 1.0))) return std::nullopt;
    }
    std::vector<Vertex> order = order_small();
    order.insert(order.end(), separators_.rbegin(), separators_.rend());
    return order;
  }

 private:
  static constexpr double kBisectingShare = 0.7;

  static void report(double fraction) {
    report_progress(kPhase, static_cast<uint64_t>(fraction * 1000), 1000);
  }

  // Queues the connected pieces that are left without the separator.
  void add_components(const Subgraph& graph, std::span<const uint8_t> sides) {
    std::vector<uint32_t> components(sides.size(), kNoVertex);
    uint32_t count = 0;
    std::vector<Vertex> reached;
    for (Vertex seed = 0; seed < sides.size(); ++seed) {
      if (sides[seed] == kSeparatorSide || components[seed] != kNoVertex) continue;
      reached.assign(1, seed);
      components[seed] = count;
      for (size_t i = 0; i < reached.size(); ++i) {
        check_interrupts_at(i);
        for (const Vertex other : graph.adjacency.around(reached[i])) {
          if (sides[other] == kSeparatorSide || components[other] != kNoVertex) continue;
          components[other] = count;
          reached.push_back(other);
        }
      }
      ++count;
    }
    for (Subgraph& piece : split(graph, components, count)) {
      (piece.names.size() > kSmallPiece ? large_ : small_).push_back(std::move(piece));
    }
  }

  static std::vector<size_t> offsets_of(const std::vector<Subgraph>& pieces) {
    std::vector<size_t> offsets{0};
    for (const Subgraph& piece : pieces) offsets.push_back(offsets.back() + piece.names.size());
    return offsets;
  }

  struct Task {
    uint64_t memory;
    size_t piece;
    Attempt attempt;
  };

  // The largest first.
  std::vector<Task> tasks_for(std::span<const Subgraph> pieces) const {
    std::vector<Task> tasks;
    for (size_t piece = 0; piece < pieces.size(); ++piece) {
      for (const Attempt attempt : {kByMetis, kByFlow}) {
        const uint64_t memory = memory_to_bisect(pieces[piece].adjacency, attempt);
        if (attempt == kByFlow || memory <= workers_.memory) tasks.push_back({memory, piece, attempt});
      }
    }
    std::ranges::sort(tasks, std::greater(), &Task::memory);
    return tasks;
  }

  unsigned workers_for(std::span<const Task> tasks) const {
    unsigned count = 0;
    for (uint64_t memory = 0; count < std::min<size_t>(workers_.count, tasks.size()); ++count) {
      memory += tasks[count].memory;
      if (memory > workers_.memory) break;
    }
    return count;
  }

  bool bisect_large(double progress) {
    std::vector<Subgraph> pieces = std::exchange(large_, {});
    const std::vector<size_t> offsets = offsets_of(pieces);
    const SharedMemory shared(offsets.back() * kTries);
    const auto sides_of = [&](size_t piece, size_t attempt) {
      return shared.as<uint8_t>().subspan(attempt * offsets.back() + offsets[piece],
                                          pieces[piece].names.size());
    };
    const std::vector<Task> tasks = tasks_for(pieces);
    return_free_memory();
    run_isolated(
        tasks.size(), workers_for(tasks),
        [&](size_t number) {
          const Task& task = tasks[number];
          bisect(pieces[task.piece].adjacency, task.attempt, sides_of(task.piece, task.attempt));
        },
        [&](size_t) { report(progress); });

    for (size_t piece = 0; piece < pieces.size(); ++piece) {
      std::span<const uint8_t> best = sides_of(piece, 0);
      for (size_t attempt = 1; attempt < kTries; ++attempt) {
        if (cut_price(sides_of(piece, attempt)) < cut_price(best)) best = sides_of(piece, attempt);
      }
      if (cut_price(best) == kInfinity) {
        small_.push_back(std::move(pieces[piece]));
        continue;
      }
      if (std::ranges::count(best, kSeparatorSide) > kMaxWidth) return false;
      for (Vertex vertex = 0; vertex < best.size(); ++vertex) {
        if (best[vertex] == kSeparatorSide) separators_.push_back(pieces[piece].names[vertex]);
      }
      add_components(pieces[piece], best);
      pieces[piece] = {};
    }
    return true;
  }

  std::vector<Vertex> order_small() {
    const std::vector<size_t> offsets = offsets_of(small_);
    const SharedMemory shared(offsets.back() * sizeof(Vertex));
    const std::span<Vertex> order = shared.as<Vertex>();
    run_isolated(
        small_.size(), workers_.count,
        [&](size_t piece) { order_whole(small_[piece], order.subspan(offsets[piece])); },
        [&](size_t done) {
          report(kBisectingShare +
                 (1 - kBisectingShare) * static_cast<double>(done) / static_cast<double>(small_.size()));
        });
    return {order.begin(), order.end()};
  }

  size_t size_;
  Workers workers_;
  std::vector<Subgraph> large_;
  std::vector<Subgraph> small_;
  std::vector<Vertex> separators_;  // from the top down
};

}  // namespace

std::optional<std::vector<Vertex>> dissection_order(Adjacency graph, Workers workers) {
  if (graph.neighbours.size() > static_cast<size_t>(std::numeric_limits<idx_t>::max())) return std::nullopt;
  // A build that was asked for in spite of its size takes at least this for the graph itself.
  workers.memory = std::max<uint64_t>(workers.memory, 16 * graph.neighbours.size());
  std::vector<Vertex> order;
  order.reserve(graph.size());
  Subgraph core{{}, std::vector<Vertex>(graph.size())};
  core.adjacency = std::move(graph);
  std::iota(core.names.begin(), core.names.end(), 0);
  for (bool worth_it = true; worth_it;) {
    report_progress(kPhase, 0, 1);
    return_free_memory();
    const size_t before = core.names.size();
    core = peel(core, order);
    worth_it = core.names.size() * 10 < before * 9;
  }
  Dissection dissection(core.names.size(), workers);
  const auto core_order = dissection.run(std::move(core));
  if (!core_order) return std::nullopt;
  order.insert(order.end(), core_order->begin(), core_order->end());
  return order;
}

}  // namespace roadnet
