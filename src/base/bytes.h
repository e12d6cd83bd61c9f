// Stored bytes promise no alignment, so values go in and out of them by memcpy.
#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

namespace roadnet {

using Bytes = std::span<const std::byte>;

template <class T>
T load(const std::byte* from, size_t index = 0) {
  static_assert(std::is_trivially_copyable_v<T>);
  T value;
  std::memcpy(&value, from + index * sizeof(T), sizeof(T));
  return value;
}

template <class T>
Bytes bytes_of(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

class ByteWriter {
 public:
  template <class T>
  void put(const T& value) {
    append(bytes_of(value));
  }
  template <class T>
  void put_all(const std::vector<T>& values) {
    append(std::as_bytes(std::span(values)));
  }
  void append(Bytes more) { bytes_.insert(bytes_.end(), more.begin(), more.end()); }
  Bytes bytes() const { return bytes_; }
  std::vector<std::byte> release() { return std::move(bytes_); }

 private:
  std::vector<std::byte> bytes_;
};

}  // namespace roadnet
