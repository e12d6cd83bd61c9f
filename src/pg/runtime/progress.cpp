#include "pg/runtime/progress.h"

#include <utility>

#include "base/monitor.h"
#include "pg/runtime/guard.h"

namespace roadnet::pg {
namespace {

constexpr std::chrono::seconds kInterval(3);

ProgressNotices* innermost = nullptr;

}  // namespace

void install_monitor() {
  monitor.check_interrupts = [] {
    if (INTERRUPTS_PENDING_CONDITION()) call([] { CHECK_FOR_INTERRUPTS(); });
  };
  monitor.progress = [](const char* phase, double fraction) {
    if (innermost != nullptr) innermost->update(phase, fraction);
  };
}

ProgressNotices::ProgressNotices(std::string network)
    : network_(std::move(network)),
      next_notice_(std::chrono::steady_clock::now() + kInterval),
      outer_(std::exchange(innermost, this)) {}

ProgressNotices::~ProgressNotices() { innermost = outer_; }

void ProgressNotices::update(const char* phase, double fraction) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_notice_) return;
  next_notice_ = now + kInterval;
  notice(concat("network \"", network_, "\": ", phase, ", ", static_cast<int>(std::min(fraction, 1.0) * 100),
                "%"));
}

}  // namespace roadnet::pg
