#include "index/hierarchy/walk.h"

#include <array>
#include <bit>
#include <numeric>

#include "base/monitor.h"

namespace roadnet::hierarchy {
namespace {

constexpr auto kAllPositions = [] {
  std::array<Position, kMaxWidth> positions{};
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}();

constexpr Cost kFound = -1;  // no sum of costs equals it

constexpr size_t kFillStep = 8;

// Without the instruction for it, std::popcount is a call.
uint32_t count_rows(uint32_t bits) {
  static constexpr auto kInByte = [] {
    std::array<uint8_t, 256> counts{};
    for (uint32_t byte = 0; byte < counts.size(); ++byte) counts[byte] = std::popcount(byte);
    return counts;
  }();
  static_assert(kMaxRows <= 16);
  return kInByte[bits % 256] + kInByte[bits / 256];
}

// Unrolled, the distances stay in registers, and no branch depends on the number of rows. Returns a bit for
// each row that ends up below `bound`.
template <class Number, uint32_t kRows>
uint32_t relax_triangle_of(Cost* front, const std::byte* arcs, Cost bound) {
  uint32_t below = front[0] < bound ? 1 : 0;
#pragma GCC unroll 16
  for (uint32_t column = 1; column < kRows; ++column) {
    Cost least = front[column];
#pragma GCC unroll 16
    for (uint32_t row = 0; row < column; ++row)
      least = std::min(front[row] + load<Number>(arcs, row * (2 * kRows - row - 3) / 2 + column - 1), least);
    front[column] = least;
    below |= static_cast<uint32_t>(least < bound) << column;
  }
  return below;
}

template <class Number>
uint32_t relax_triangle(Cost* front, uint32_t rows, const std::byte* arcs, Cost bound) {
  static constexpr auto kByRows = []<uint32_t... kRows>(std::integer_sequence<uint32_t, kRows...>) {
    return std::array{&relax_triangle_of<Number, kRows + 1>...};
  }
  (std::make_integer_sequence<uint32_t, kMaxRows>());
  return kByRows[rows - 1](front, arcs, bound);
}

template <class Buffer>
void make_room(Buffer& buffer, size_t size) {
  if (size > buffer.size()) buffer.resize(std::max(size, buffer.capacity()), boost::container::default_init);
}

}  // namespace

Walk::Walk(const Stored& stored, Direction direction)
    : stored_(stored),
      direction_(direction),
      topology_(*stored.store),
      costs_(*stored.costs),
      codings_(stored) {}

// The node and those of its ancestors that follow it in its block.
void Walk::list_block(NodeRef ref) {
  ChunkStore& store = *stored_.store;
  const uint32_t number = block_of(ref);
  last_block_ = visits_.size();
  topology_.open(topology_key(number));
  const auto block = topology_.at<BlockHeader>(0);
  const Coding coding = codings_.of(number, block);
  const BlobKey costs = coding.costs_key(number, direction_);
  const uint64_t number_size = coding.cost_width().bytes();
  const uint64_t positions = block.position_offset(0, direction_);
  int64_t level = visits_.empty() ? -1 : int64_t{visits_.back().node.level};
  do {
    const std::byte* stored = topology_.view(BlockHeader::node_offset(index_of(ref)), sizeof(Node));
    const auto node = load<Node>(stored);
    store.require(node.has_sound_shape() && node.level > std::exchange(level, node.level),
                  "A node has an impossible shape or level.");
    Visit& visit = visits_.emplace_back(stored);
    visit.ref = std::exchange(ref, node.parent);
    visit.costs = costs;
    visit.is_narrow = coding.cost_width().is_narrow();
    visit.front = std::exchange(listed_width_, listed_width_ + node.width());
    visit.positions = std::exchange(listed_borders_, listed_borders_ + node.borders);
    topology_.prefetch(positions + node.first_border * sizeof(Position));
    const uint64_t start = node.first_arc * number_size;
    stored_.costs->prefetch(chunk_key(costs, start / kChunkBytes), start % kChunkBytes,
                            std::min(node.arc_count() * number_size, kMostPrefetched));
  } while (ref != NodeRef::kNone && block_of(ref) == number);
  next_ = ref;
  if (ref != NodeRef::kNone) prefetch_node(store, ref);

  make_room(fronts_, listed_width_ + kFillStep);
  make_room(positions_, listed_borders_);
  for (const Visit& visit : std::span(visits_.data(), visits_.size()).subspan(last_block_)) {
    const size_t bytes = visit.node.borders * sizeof(Position);
    if (bytes == 0) continue;
    std::memcpy(&positions_[visit.positions],
                topology_.view(positions + visit.node.first_border * sizeof(Position), bytes), bytes);
  }
}

void Walk::take_starts() {
  const Visit& visit = current();
  const auto take = [&](Endpoint start) {
    if (!visit.node.owns(start.vertex)) return false;
    Cost& known = fronts_[visit.front + start.vertex - visit.node.first_vertex];
    known = std::min(known, start.cost);
    taken_.push_back({start, at_});
    return true;
  };
  ahead_.erase(std::remove_if(ahead_.begin(), ahead_.end(), take), ahead_.end());
}

void Walk::start(Endpoints starts, NodeRef home) {
  assert(!starts.empty());
  visits_.clear();
  listed_width_ = listed_borders_ = 0;
  taken_.clear();
  ahead_.assign(starts.begin(), starts.end());
  at_ = 0;
  list_block(home);
  std::fill_n(fronts_.data(), current().node.width(), kInfinity);
  take_starts();
  stored_.store->require(!taken_.empty(), "A vertex has the wrong node.");
}

void Walk::run(std::vector<Endpoint>& starts) {
  start(starts, stored_.home(lowest_of(starts)));
  do {
    relax(kInfinity);
  } while (climb());
  starts.assign(ahead_.begin(), ahead_.end());
}

std::vector<Endpoint> Walk::starts_taken() const {
  std::vector<Endpoint> starts(taken_.size());
  std::ranges::transform(taken_, starts.begin(), &TakenStart::start);
  return starts;
}

void Walk::pass_on(const Visit& child, const Visit& parent) {
  const Cost* from = fronts_.data() + child.front + child.node.rows;
  const Position* positions = positions_.data() + child.positions;
  Cost* to = fronts_.data() + parent.front;
  const uint32_t width = parent.node.width();
  const uint32_t borders = child.node.borders;
  // Within a large separator, a node's borders are all of its parent's front.
  if (borders == width && std::memcmp(positions, kAllPositions.data(), width * sizeof(Position)) == 0) {
    std::copy_n(from, width, to);
    return;
  }
  // What this fills past the front belongs to visits that are yet to come.
  for (size_t filled = 0; filled < width; filled += kFillStep) std::fill_n(to + filled, kFillStep, kInfinity);

  // Of a vertex that is named twice, the first counts.
  for (size_t border = borders; border-- > 0;) {
    if (positions[border] >= width) stored_.store->damaged("A node does not fit its parent.");
    to[positions[border]] = from[border];
  }
}

bool Walk::climb() {
  assert(!visits_.empty());
  look_ahead();
  if (at_ + 1 == visits_.size()) return false;
  check_interrupts_at(++at_);
  pass_on(visits_[at_ - 1], current());
  if (!ahead_.empty()) take_starts();
  return true;
}

void Walk::relax(Cost bound) {
  look_ahead();
  const CostWidth width = current().cost_width();
  width.with_number_type([&]<class Number>(Number) { relax_as<Number>(bound, width.relax_table(kernels_)); });
}

template <class Number>
[[gnu::always_inline]] inline void Walk::relax_as(Cost bound, MinPlusKernels::RelaxTable kernel) {
  const Visit& visit = current();
  const Node& node = visit.node;
  const uint32_t rows = node.rows;
  Cost* front = fronts_.data() + visit.front;
  assert(node.has_sound_shape());
  for (uint32_t row = 0; front[row] >= bound;) {
    if (++row == rows) return;
  }
  costs_.open(visit.costs);
  const uint64_t start = uint64_t{node.first_arc} * sizeof(Number);
  const uint64_t triangle = node.triangle_arcs() * sizeof(Number);
  const uint64_t rectangle = uint64_t{rows} * node.borders * sizeof(Number);
  const uint32_t settled = relax_triangle<Number>(front, rows, costs_.view(start, triangle), bound);
  if (costs_.holds(start + triangle, rectangle)) {
    kernel(front + rows, node.borders, costs_.view(start + triangle, rectangle), front, settled);
  } else if (rectangle > 0) {
    relax_in_pieces<Number>(settled, kernel);
  }
  const uint32_t count = count_rows(settled);
  counters_.vertices_settled += count;
  counters_.arcs_relaxed += node.triangle_arcs() + count * node.borders;
}

// The rows of a chunk go to the kernel together, and a row that straddles chunks goes in parts.
template <class Number>
void Walk::relax_in_pieces(uint32_t settled, MinPlusKernels::RelaxTable kernel) {
  const Node& node = current().node;
  Cost* front = fronts_.data() + current().front;
  for (uint32_t row = 0, column = 0; settled >> row != 0;) {
    row += std::countr_zero(settled >> row);
    const Bytes piece =
        costs_.rest_of_chunk(uint64_t{node.arc(row, node.rows + column)} * sizeof(Number), sizeof(Number));
    const auto numbers = static_cast<uint32_t>(piece.size() / sizeof(Number));
    const uint32_t width = std::min(numbers, node.borders - column);
    const uint32_t rows = width < node.borders ? 1 : std::min(numbers / width, kMaxRows);
    kernel(front + node.rows + column, width, piece.data(), front + row, (settled >> row) % (1U << rows));
    column = (column + width) % node.borders;
    if (column == 0) row = std::min(row + rows, kMaxRows);
  }
}

// The walk keeps no predecessors, which would slow every distance; the same sums, done again, find them. Of
// several that fit the lowest is taken, so that a path does not run round a cycle of cost zero.
Vertex Walk::trace(size_t visit, uint32_t row, std::vector<DirectedArc>& arcs) {
  assert(visit <= at_ && row < visits_[visit].node.rows);
  uint32_t position = row;
  for (;;) {
    const Visit& at = visits_[visit];
    const std::span<const Cost> distances = front(at);
    for (const auto& [start, taken_at] : taken_) {
      if (taken_at != visit || start.vertex - at.node.first_vertex != position ||
          start.cost != distances[position])
        continue;
      release();
      return start.vertex;
    }
    if (visit > 0) {
      const Visit& child = visits_[visit - 1];
      const std::span<const Position> positions(positions_.data() + child.positions, child.node.borders);
      const auto border = static_cast<uint32_t>(std::ranges::find(positions, position) - positions.begin());
      if (border < positions.size() && front(child)[child.node.rows + border] == distances[position]) {
        position = child.node.rows + border;
        --visit;
        continue;
      }
    }
    const uint32_t rows = std::min<uint32_t>(position, at.node.rows);
    costs_.open(at.costs);
    uint32_t from = 0;
    while (from < rows && !(distances[from] <= distances[position] &&
                            distances[from] + costs_.cost_at(at.cost_width(), at.node.arc(from, position)) ==
                                distances[position])) {
      ++from;
    }
    stored_.store->require(from < rows, "A distance has no path.");
    arcs.push_back({block_of(at.ref), at.node.arc(from, position), direction_ == Direction::kBackward});
    position = from;
  }
}

// No sum is below a position's distance, so the first that is below a limit just over it is the lowest equal
// one.
void Walk::mark_tight_rows(const Visit& visit, std::span<Cost> limits, std::span<uint64_t> rows) {
  const Node& node = visit.node;
  const CostWidth width = visit.cost_width();
  costs_.open(visit.costs);
  for (uint32_t row = 0; row < node.rows; ++row) {
    const Cost distance = front(visit)[row];
    if (distance == kInfinity) continue;
    for (const auto& [first, end] :
         {std::pair<uint32_t, uint32_t>(row + 1, node.rows), {node.rows, node.width()}}) {
      if (first == end) continue;
      const std::byte* costs =
          costs_.view(node.arc(row, first) * width.bytes(), (end - first) * width.bytes());
      width.mark(kernels_)(&limits[first], &rows[first], end - first, {costs, distance}, row);
    }
  }
}

void Walk::trace_all(std::vector<RowArrival>& arrivals) {
  const size_t base = arrivals.size();
  uint32_t first_row = 0;
  for (const Visit& visit : visits()) first_row += visit.node.rows;
  arrivals.resize(base + first_row);
  std::vector<RowArrival> ways;  // to each position of the front
  std::vector<RowArrival> ways_below;
  std::vector<Cost> wanted;
  std::vector<uint64_t> tight_rows;
  for (size_t number = 0; number <= at_; ++number) {
    const Visit& visit = visits_[number];
    first_row -= visit.node.rows;
    ways.assign(visit.node.width(), {});
    wanted.assign(front(visit).begin(), front(visit).end());
    std::ranges::replace(wanted, kInfinity, kFound);
    const auto offer = [&](uint32_t position, Cost distance, const RowArrival& way) {
      if (distance != wanted[position]) return;
      ways[position] = way;
      wanted[position] = kFound;
    };
    for (const auto& [start, taken_at] : taken_) {
      if (taken_at == number)
        offer(start.vertex - visit.node.first_vertex, start.cost, {RowArrival::kStart, start.vertex, {}});
    }
    if (number > 0) {
      const Visit& child = visits_[number - 1];
      for (uint32_t border = 0; border < child.node.borders; ++border)
        offer(positions_[child.positions + border], front(child)[child.node.rows + border],
              ways_below[child.node.rows + border]);
    }
    for (Cost& limit : wanted)
      limit = limit == kFound ? kFound : std::bit_cast<Cost>(std::bit_cast<uint64_t>(std::abs(limit)) + 1);
    tight_rows.assign(wanted.size(), kMaxRows);
    mark_tight_rows(visit, wanted, tight_rows);
    for (uint32_t column = 0; column < ways.size(); ++column) {
      const auto row = static_cast<uint32_t>(tight_rows[column]);
      if (row == kMaxRows) continue;
      ways[column] = {first_row + row,
                      kNoVertex,
                      {block_of(visit.ref), visit.node.arc(row, column), direction_ == Direction::kBackward}};
    }
    std::copy_n(ways.begin(), visit.node.rows, &arrivals[base + first_row]);
    ways.swap(ways_below);
  }
}

}  // namespace roadnet::hierarchy
