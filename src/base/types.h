#pragma once

#include <cassert>
#include <cstdint>
#include <limits>

namespace roadnet {

using VertexId = int64_t;  // as in the edge table
using EdgeId = int64_t;
using Vertex = uint32_t;  // a vertex's number in the stored graph
using Cost = double;

inline constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();
inline constexpr Cost kInfinity = std::numeric_limits<Cost>::infinity();

// Whether a search follows edges from a start, or against them from an end.
enum class Direction : uint8_t { kForward, kBackward };

inline Direction opposite(Direction direction) {
  return direction == Direction::kForward ? Direction::kBackward : Direction::kForward;
}

// Part of the stored formats: the dictionary hashes ids with it.
inline uint64_t scramble(uint64_t value) {
  value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL;
  value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL;
  return value ^ (value >> 32);
}

// Maps a uniform 32-bit value to [0, bound) without dividing.
inline uint32_t scale_down(uint32_t value, uint32_t bound) {
  return static_cast<uint32_t>((uint64_t{value} * bound) >> 32);
}

// A quick hash in [0, bound), for tables in memory.
inline uint32_t hash_below(uint64_t key, uint32_t bound) {
  return scale_down(static_cast<uint32_t>((key ^ key >> 31) * 0x9E3779B97F4A7C15ULL >> 32), bound);
}

}  // namespace roadnet
