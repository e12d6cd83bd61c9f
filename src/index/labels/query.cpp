// A distance is the least sum of the two ends' labels over the depths that they share. Two outer vertices
// store their labels whole, and those are joined where they lie. Any other label is first decoded, from the
// inside out: a walk through the pocket gives the costs to its borders, the pocket's gate turns those into a
// label within the region, and the region's gate turns that into the whole label.
#include "index/labels/query.h"

namespace roadnet::labels {

Decoder::Decoder(const Stored& stored, const hierarchy::Stored& hierarchy, Direction direction)
    : stored_(stored), hierarchy_(hierarchy), direction_(direction), records_(*stored.store, kRecordsKey) {}

void Decoder::prefetch(Vertex vertex) const {
  prefetch_blob(*stored_.store, kDirectoryKey, vertex * sizeof(Address), 1);
  if (stored_.header.options.scheme != Scheme::kGl) hierarchy_.prefetch_home(vertex);
}

void Decoder::find(Vertex vertex) {
  vertex_ = vertex;
  address_ = BlobReader(*stored_.store, kDirectoryKey).at<Address>(vertex * sizeof(Address));
  stored_.store->prefetch_address(chunk_key(kRecordsKey, address_ / kChunkBytes % kMaxParts));
}

// The levels, and after them the costs from the vertex that most pairs need.
void Decoder::prefetch_record() const {
  prefetch_blob(*stored_.store, kRecordsKey, address_, direction_ == Direction::kForward ? 320 : 64);
}

// Only the record tells where the costs to its vertex start.
void Decoder::prefetch_numbers() const {
  constexpr size_t kLine = 64;
  for (size_t line = 0; line < 3; ++line) records_.prefetch(record_.numbers.start(direction_) + line * kLine);
}

void Decoder::open() { record_ = record_at(address_); }

void Decoder::relax(std::span<Cost> label, const Numbers& stored, Cost weight) {
  const size_t count = std::min<size_t>(label.size(), stored.length);
  const WeightedRow row{numbers(stored, count), weight};
  stored.width().relax(min_plus())(label.data(), count, &row, 1);
  numbers_read_ += count;
}

void Decoder::pass_gate(Address address, const Record& gate, std::span<const Cost> to_borders,
                        std::span<Cost> label) {
  stored_.store->require(to_borders.size() == gate.borders, "A gate does not match its borders.");
  const size_t skipped =
      gate.is_gate == 2 && direction_ == Direction::kBackward ? gate.borders * sizeof(Numbers) : 0;
  records_.copy(address + sizeof(Record) + gate.levels * sizeof(Level) + skipped, gate.borders, borders_);
  for (const Numbers& border : borders_) {
    if (border.address == 0) continue;
    prefetch_blob(*stored_.store, kRecordsKey, border.start(direction_),
                  label.size() * border.width().bytes());
  }
  for (size_t i = 0; i < borders_.size(); ++i) {
    if (to_borders[i] == kInfinity) continue;
    if (borders_[i].address != 0) {
      relax(label, borders_[i], to_borders[i]);
    } else if (borders_[i].length < label.size()) {
      label[borders_[i].length] = std::min(label[borders_[i].length], to_borders[i]);
    }
  }
}

hierarchy::Walk& Decoder::search_pocket() {
  const hierarchy::NodeRef top = load<Level>(levels(), record_.levels - 1).node;
  hierarchy::Walk& walk = walk_ ? *walk_ : walk_.emplace(hierarchy_, direction_);
  walk.start(std::array{Endpoint{vertex_}}, hierarchy_.home(vertex_));
  for (walk.relax(kInfinity); walk.current().ref != top; walk.relax(kInfinity)) {
    stored_.store->require(walk.climb(), "A vertex is not in its pocket.");
  }
  walk.release();
  return walk;
}

std::span<const Cost> Decoder::decode(size_t length) {
  label_.assign(length, kInfinity);
  std::span<Cost> first_stage = label_;
  Record region;
  if (record_.region != 0) {
    region = record_at(record_.region);
    in_region_.assign(region.borders + length - std::min<size_t>(length, region.depth), kInfinity);
    first_stage = in_region_;
  }
  if (record_.is_gate != 0) {
    const hierarchy::Walk& walk = search_pocket();
    pass_gate(address_, record_, walk.front(walk.current()).subspan(walk.current().node.rows), first_stage);
  } else {
    relax(first_stage, record_.numbers, 0);
  }
  if (record_.region != 0) {
    const std::span<const Cost> inner = first_stage.subspan(region.borders);
    std::ranges::copy(inner, label_.end() - std::ssize(inner));
    pass_gate(record_.region, region, first_stage.first(region.borders),
              std::span(label_).first(length - inner.size()));
  }
  return label_;
}

SearchCounters Decoder::counters() const {
  SearchCounters counters = walk_ ? walk_->counters() : SearchCounters{};
  counters.arcs_relaxed += numbers_read_;
  return counters;
}

size_t Query::common_depth() {
  const std::byte* first = forward_.levels();
  const std::byte* second = backward_.levels();
  const size_t levels = std::min(forward_.record().levels, backward_.record().levels);
  size_t shared = 0;
  while (shared < levels && load<Level>(first, shared).node == load<Level>(second, shared).node) ++shared;
  return shared == 0 ? 0 : load<Level>(first, shared - 1).end;
}

// Nearly all its time is cache misses, so each read is announced while another is under way.
std::optional<Cost> Query::distance(Vertex source, Vertex target) {
  forward_.prefetch(source);
  backward_.prefetch(target);
  forward_.find(source);
  backward_.find(target);
  if (forward_.address() == backward_.address()) return std::nullopt;
  forward_.prefetch_record();
  backward_.prefetch_record();
  backward_.open();
  backward_.prefetch_numbers();
  forward_.open();
  size_t depth = common_depth();
  if (depth == 0) return kInfinity;

  const Record& from = forward_.record();
  const Record& to = backward_.record();
  if ((from.region | to.region | from.is_gate | to.is_gate) == 0) {
    depth = std::min<size_t>({depth, from.numbers.length, to.numbers.length});
    hubs_joined_ += depth;
    const std::byte* first = forward_.numbers(from.numbers, depth);
    const std::byte* second = backward_.numbers(to.numbers, depth);
    if (from.numbers.narrow == to.numbers.narrow)
      return from.numbers.width().least_sum(min_plus())(first, second, depth);
    if (from.numbers.narrow == 0) std::swap(first, second);
    return min_plus().least_sum_of_floats_and_doubles(first, second, depth);
  }
  hubs_joined_ += depth;
  return min_plus().least_sum_of_doubles(std::as_bytes(forward_.decode(depth)).data(),
                                         std::as_bytes(backward_.decode(depth)).data(), depth);
}

SearchCounters Query::counters() const {
  return {forward_.counters().vertices_settled + backward_.counters().vertices_settled,
          forward_.counters().arcs_relaxed + backward_.counters().arcs_relaxed + hubs_joined_};
}

}  // namespace roadnet::labels
