// Gives glibc the integer types of macOS, where uint64_t and size_t are different types of one size.
// clang-tidy includes this first, and so rejects code that takes them for the same.
#pragma once
#pragma GCC system_header

#define _BITS_STDINT_INTN_H 1
using int8_t = signed char;
using int16_t = short;
using int32_t = int;
using int64_t = long long;

#define _BITS_STDINT_UINTN_H 1
using uint8_t = unsigned char;
using uint16_t = unsigned short;
using uint32_t = unsigned;
using uint64_t = unsigned long long;
