#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace roadnet::import {

// The usual share of each stage in the time of an import with one network, in per cent.
namespace share {
inline constexpr double kWays = 7;
inline constexpr double kNodes = 2;
inline constexpr double kCutting = 3;
inline constexpr double kSending = 13;
inline constexpr double kIndexing = 11;
inline constexpr double kNetwork = 64;
}  // namespace share

// A line on standard error for each step, and another every few seconds of a long one. Once an import has run
// for a while, each line says how much of it is done and how long the rest may take.
class Progress {
 public:
  explicit Progress(bool quiet) : quiet_(quiet) {}

  void expect_networks(size_t count) { total_ = 100 + share::kNetwork * (static_cast<double>(count) - 1); }
  void step(std::string what, double share = 0);
  void advance(uint64_t done, uint64_t total);
  // The server's notice of how far it is with a network.
  void relay(std::string_view notice);
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  void say(std::string_view line);

  bool quiet_;
  std::string step_;
  double total_ = 100;
  double before_step_ = 0;
  double step_share_ = 0;
  double fraction_ = 0;  // of the step
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_line_ = start_;
};

}  // namespace roadnet::import
