// A round reads the graph three times: to choose an independent set of low scores, to find the shortcuts that
// its removal may need, and to merge those, sorted, into what is left. Shortcuts are first tested by witness
// searches in the window of the graph that is in memory; once that is the whole graph, this is all it takes.
#include "index/hod/reduction.h"

#include <optional>

namespace roadnet::hod {
namespace {

constexpr size_t kScoreSamples = 4096;
// Baselines for each candidate shortcut. The paper takes five, but runs no witness searches before them.
constexpr uint64_t kBaselines = 1;
// A core search spends about as long on a vertex as on this many links.
constexpr uint64_t kVertexWeight = 16;

// The best known path in one direction between two vertices.
struct Choice {
  Cost cost = kInfinity;
  Vertex via = Link::kEdge;
  Cost baseline = kInfinity;
  std::pair<Cost, Vertex> candidate{kInfinity, 0};

  void offer(Cost other_cost, Vertex other_via) {
    if (other_via == Link::kBaseline) {
      baseline = std::min(baseline, other_cost);
    } else {
      candidate = std::min(candidate, {other_cost, other_via});
    }
  }
  std::pair<Cost, Vertex> best() const {
    return candidate.first < std::min(cost, baseline) ? candidate : std::pair(cost, via);
  }
};

// One of the paper's reduced graphs.
struct Level {
  Spool<Link> links;
  std::vector<Vertex> vertices;

  uint64_t size() const { return links.size() + kVertexWeight * vertices.size(); }
};

class Reducer {
 public:
  Reducer(const StoredGraph& graph, const Workspace& workspace)
      : workspace_(workspace),
        window_links_(std::min<size_t>(workspace.bytes / 2 / sizeof(Link), INT32_MAX)),
        result_{Spool<Link>(workspace), {}, {}},
        level_{Spool<Link>(workspace), {}} {
    load(graph);
  }

  Reduction run() {
    const uint64_t first_size = level_.size();
    Window window(result_.degrees, states_, result_.symmetric);
    for (bool worth_it = true; worth_it && !level_.vertices.empty();) {
      const uint64_t before = level_.size();
      // Rounds in memory are cheap, so they go on for smaller gains.
      const uint64_t enough = before / (level_.links.size() > window_links_ ? 20 : 200);
      done_ = first_size - before;
      total_ = first_size;
      worth_it = run_round(window) && before - level_.size() > enough;
    }
    result_.rounds.push_back({level_.vertices, result_.links.size()});
    for_each_list([&](Vertex, std::span<const Link> links) { result_.links.push_all(links); });
    return std::move(result_);
  }

 private:
  void load(const StoredGraph& graph) {
    const Scanning scanning(*graph.store, graph.costs);
    GraphCursor cursor(graph);
    for (Vertex vertex = 0; vertex < graph.header.vertex_slots; ++vertex) {
      if (vertex % 4096 == 0) report_progress("reading the graph", vertex, graph.header.vertex_slots);
      list_.clear();
      cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
        if (half.other == vertex || std::min(Cost{half.out}, Cost{half.in}) == kInfinity) return;
        list_.push_back({vertex, half.other, half.out, half.in, Link::kEdge, Link::kEdge});
      });
      keep_cheapest_of_parallel_links();
      result_.symmetric &= std::ranges::all_of(list_, [](const Link& link) { return link.out == link.in; });
      scores_.push_back(score_of(list_));
      result_.degrees.push_back(static_cast<uint32_t>(list_.size()));
      level_.vertices.push_back(vertex);
      level_.links.push_all(list_);
    }
    states_.resize(scores_.size());
  }

  void keep_cheapest_of_parallel_links() {
    std::ranges::sort(list_, {}, &Link::other);
    size_t kept = 0;
    for (const Link& link : list_) {
      if (kept == 0 || list_[kept - 1].other != link.other) list_[kept++] = link;
      list_[kept - 1].out = std::min(list_[kept - 1].out, link.out);
      list_[kept - 1].in = std::min(list_[kept - 1].in, link.in);
    }
    list_.resize(kept);
  }

  // The most shortcuts that a removal could add.
  static uint32_t score_of(std::span<const Link> links) {
    uint64_t leaving = 0;
    uint64_t arriving = 0;
    for (const Link& link : links) {
      leaving += link.out < kInfinity ? 1 : 0;
      arriving += link.in < kInfinity ? 1 : 0;
    }
    const uint64_t two_way = leaving + arriving - links.size();
    return static_cast<uint32_t>(std::min<uint64_t>(leaving * arriving - two_way, UINT32_MAX));
  }

  template <class Visit>
  void for_each_list(Visit&& visit) {
    Spool<Link>::Reader reader = level_.links.reader();
    for (const Vertex vertex : level_.vertices) {
      if (++steps_ % 4096 == 0) report_progress("removing vertices", done_, total_);
      visit(vertex, reader.take(result_.degrees[vertex]));
    }
  }

  uint32_t median_score() const {
    std::vector<uint32_t> sample;
    const size_t count = level_.vertices.size();
    for (size_t i = 0; i < count; i += count / kScoreSamples + 1)
      sample.push_back(scores_[level_.vertices[i]]);
    const auto middle = sample.begin() + std::ssize(sample) / 2;
    std::nth_element(sample.begin(), middle, sample.end());
    return *middle;
  }

  void choose_removals() {
    const uint32_t median = median_score();
    uint64_t allowance = 4 * level_.links.size();
    for (const Vertex vertex : level_.vertices) states_[vertex] = RemovalState::kUndecided;
    for_each_list([&](Vertex vertex, std::span<const Link> links) {
      const uint32_t score = scores_[vertex];
      const auto should_go_first = [&](const Link& link) {
        return link.other > vertex && scores_[link.other] < score &&
               states_[link.other] == RemovalState::kUndecided;
      };
      if (states_[vertex] == RemovalState::kKept || score > std::min<uint64_t>(median, allowance) ||
          std::ranges::any_of(links, should_go_first)) {
        return;
      }
      allowance -= score;
      states_[vertex] = RemovalState::kRemoved;
      for (const Link& link : links) {
        assert(states_[link.other] != RemovalState::kRemoved);  // no two neighbours go in one round
        states_[link.other] = RemovalState::kKept;
      }
    });
  }

  void find_shortcuts(Window& window, Sorter<Link>& sorter) {
    Spool<Link>::Reader reader = level_.links.reader();
    reader.reserve(window_links_);
    for (std::span<const Vertex> rest = level_.vertices; !rest.empty();) {
      report_progress("removing vertices", done_, total_);
      size_t vertices = 1;
      size_t links = result_.degrees[rest[0]];
      while (vertices < rest.size() && links + result_.degrees[rest[vertices]] <= window_links_) {
        links += result_.degrees[rest[vertices++]];
      }
      window.load(rest.first(vertices), reader.take(links));
      const uint64_t candidates = window.add_candidates(sorter);
      if (vertices < level_.vertices.size()) window.add_baselines(kBaselines * candidates, sorter);
      rest = rest.subspan(vertices);
    }
  }

  // Sets `list_` to a kept vertex's links in the next level.
  void merge(Vertex vertex, std::span<const Link> links, Sorter<Link>& sorted) {
    list_.clear();
    const auto next_new = [&] {
      return !sorted.empty() && sorted.top().owner == vertex ? sorted.top().other : kNoVertex;
    };
    for (auto old = links.begin(); old != links.end() || next_new() != kNoVertex;) {
      const Vertex other = std::min(old == links.end() ? kNoVertex : old->other, next_new());
      assert(other != vertex && (list_.empty() || list_.back().other < other));
      Choice out;
      Choice in;
      if (old != links.end() && old->other == other) {
        out = {old->out, old->out_via};
        in = {old->in, old->in_via};
        ++old;
      }
      for (; next_new() == other; sorted.pop()) {
        out.offer(sorted.top().out, sorted.top().out_via);
        in.offer(sorted.top().in, sorted.top().in_via);
      }
      const Link link{vertex, other, out.best().first, in.best().first, out.best().second, in.best().second};
      if (states_[other] != RemovalState::kRemoved && std::min(link.out, link.in) < kInfinity)
        list_.push_back(link);
    }
  }

  // False, and the level stays, if the round would not make it smaller.
  bool run_round(Window& window) {
    choose_removals();
    Sorter<Link> sorter(workspace_.share(3));
    find_shortcuts(window, sorter);
    sorter.sort();

    Level next{Spool<Link>(workspace_), {}};
    Reduction::Round round{{}, result_.links.size()};
    std::vector<uint32_t> degrees;
    degrees.reserve(level_.vertices.size());
    next.vertices.reserve(level_.vertices.size());
    for_each_list([&](Vertex vertex, std::span<const Link> links) {
      if (states_[vertex] == RemovalState::kRemoved) {
        round.vertices.push_back(vertex);
        return result_.links.push_all(links);
      }
      merge(vertex, links, sorter);
      scores_[vertex] = score_of(list_);
      degrees.push_back(static_cast<uint32_t>(list_.size()));
      next.vertices.push_back(vertex);
      next.links.push_all(list_);
    });
    assert(sorter.empty());  // every new link belongs to a kept vertex
    if (next.size() >= level_.size()) return false;
    for (size_t i = 0; i < degrees.size(); ++i) result_.degrees[next.vertices[i]] = degrees[i];
    result_.rounds.push_back(std::move(round));
    level_ = std::move(next);
    return true;
  }

  const Workspace& workspace_;
  size_t window_links_;
  Reduction result_;
  Level level_;
  std::vector<uint32_t> scores_;
  std::vector<RemovalState> states_;
  std::vector<Link> list_;
  uint64_t steps_ = 0;
  uint64_t done_ = 0;
  uint64_t total_ = 0;
};

}  // namespace

Reduction reduce(const StoredGraph& graph, const Workspace& workspace) {
  return Reducer(graph, workspace).run();
}

}  // namespace roadnet::hod
