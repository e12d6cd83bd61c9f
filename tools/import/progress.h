#pragma once

#include <chrono>
#include <cstdint>
#include <iostream>
#include <string>
#include <string_view>

namespace roadnet::import {

// A line on standard error for each step, and another every few seconds of a long one.
class Progress {
 public:
  explicit Progress(bool quiet) : quiet_(quiet) {}

  void step(std::string what) {
    step_ = std::move(what);
    say(step_);
  }

  void advance(uint64_t done, uint64_t total) {
    if (total > 0 && Clock::now() - last_line_ > std::chrono::seconds(3)) {
      say(step_ + ": " + std::to_string(100 * done / total) + "%");
    }
  }

  void say(std::string_view line) {
    last_line_ = Clock::now();
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(last_line_ - start_).count();
    if (!quiet_) std::cerr << '[' << seconds << " s] " << line << '\n';
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool quiet_;
  std::string step_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_line_ = start_;
};

}  // namespace roadnet::import
