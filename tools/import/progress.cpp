#include "import/progress.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

#include "base/error.h"

namespace roadnet::import {
namespace {

constexpr std::chrono::seconds kInterval(3);

// Where each phase of a build usually starts and ends.
struct Phase {
  std::string_view name;
  double start;
  double end;
};
constexpr std::array kPhases{
    Phase{"reading the edges", 0, 0.04},        Phase{"partitioning", 0.1, 0.62},
    Phase{"contracting", 0.62, 0.65},           Phase{"storing the graph", 0.65, 0.68},
    Phase{"listing the turns", 0.71, 0.8},      Phase{"storing the costs", 0.8, 0.83},
    Phase{"storing the hierarchy", 0.83, 0.86}, Phase{"computing shortcuts", 0.86, 1}};

std::string roughly(double seconds) {
  return seconds < 90 ? concat(static_cast<int>(seconds / 5 + 1) * 5, " s")
                      : concat(std::lround(seconds / 60), " min");
}

}  // namespace

void Progress::step(std::string what, double share) {
  step_ = std::move(what);
  before_step_ += std::exchange(step_share_, share);
  fraction_ = 0;
  say(step_);
}

void Progress::advance(uint64_t done, uint64_t total) {
  if (total == 0 || Clock::now() - last_line_ < kInterval) return;
  fraction_ = std::max(fraction_, static_cast<double>(done) / static_cast<double>(total));
  say(concat(step_, ": ", 100 * done / total, "%"));
}

void Progress::relay(std::string_view notice) {
  for (const Phase& phase : kPhases) {
    const std::string lead = concat(": ", phase.name, ", ");
    const size_t at = notice.rfind(lead);
    if (at == std::string_view::npos) continue;
    const double percent = std::strtod(std::string(notice.substr(at + lead.size())).c_str(), nullptr);
    fraction_ = std::max(fraction_, phase.start + (phase.end - phase.start) * percent / 100);
  }
  say(notice);
}

void Progress::finish() {
  total_ = 0;
  say("done");
}

void Progress::say(std::string_view line) {
  last_line_ = Clock::now();
  if (quiet_) return;
  const std::chrono::duration<double> elapsed = last_line_ - start_;
  std::cerr << '[' << static_cast<int64_t>(elapsed.count()) << " s] " << line;
  const double done = before_step_ + step_share_ * fraction_;
  if (elapsed >= kInterval && done >= share::kWays && done < total_) {
    std::cerr << " (" << static_cast<int>(100 * done / total_) << "% of all, about "
              << roughly(elapsed.count() * (total_ - done) / done) << " left)";
  }
  std::cerr << '\n';
}

}  // namespace roadnet::import
