#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "import/connection.h"

namespace roadnet::import {

template <class Whole>
void append_big_endian(std::string& bytes, Whole value) {
  for (int shift = 8 * sizeof(Whole) - 8; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
}

inline void append_big_endian(std::string& bytes, double value) {
  append_big_endian(bytes, std::bit_cast<uint64_t>(value));
}

// One COPY FROM STDIN in PostgreSQL's binary format.
class BinaryCopy {
 public:
  BinaryCopy(Connection& connection, const std::string& table_and_columns) : connection_(connection) {
    connection_.start_copy(table_and_columns);
    buffer_.assign("PGCOPY\n\xff\r\n\0", 11);
    append_big_endian(buffer_, uint64_t{0});  // no flags, and no extension of the header
  }

  void start_row(int16_t columns) {
    if (buffer_.size() >= kSentAtOnce) flush();
    append_big_endian(buffer_, columns);
  }

  void null() { append_big_endian(buffer_, int32_t{-1}); }

  template <class Number>
  void number(Number value) {
    append_big_endian(buffer_, int32_t{sizeof(Number)});
    append_big_endian(buffer_, value);
  }

  void boolean(bool value) { number(static_cast<uint8_t>(value)); }

  // NULL if empty.
  void bytes(std::string_view value) {
    if (value.empty()) return null();
    append_big_endian(buffer_, static_cast<int32_t>(value.size()));
    buffer_ += value;
  }

  void finish() {
    append_big_endian(buffer_, int16_t{-1});
    flush();
    connection_.end_copy();
  }

 private:
  static constexpr size_t kSentAtOnce = 1 << 16;

  void flush() {
    connection_.send(buffer_);
    buffer_.clear();
  }

  Connection& connection_;
  std::string buffer_;
};

}  // namespace roadnet::import
