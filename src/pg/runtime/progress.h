#pragma once

#include <chrono>
#include <string>

namespace roadnet::pg {

// Lets PostgreSQL's cancels and timeouts stop the algorithms.
void install_monitor();

// While one lives, work that has taken a few seconds reports its phase in a NOTICE every few more.
class ProgressNotices {
 public:
  explicit ProgressNotices(std::string network);
  ProgressNotices(const ProgressNotices&) = delete;
  ProgressNotices& operator=(const ProgressNotices&) = delete;
  ~ProgressNotices();

  void update(const char* phase, double fraction);

 private:
  std::string network_;
  std::chrono::steady_clock::time_point next_notice_;
  ProgressNotices* outer_;
};

}  // namespace roadnet::pg
