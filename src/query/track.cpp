#include "query/track.h"

#include <cmath>

#include "base/monitor.h"
#include "base/types.h"

namespace roadnet {
namespace {

constexpr double kNoise = 4;  // errors: one fix in 3,000 is further from the truth
constexpr size_t kLongestLeap = 3;
constexpr double kLeapOverStep = 3;
// Of fixes at one spot, 39% are within one error of it. So many in a row are seldom all further.
constexpr size_t kLookAhead = 10;

class Sampler {
 public:
  explicit Sampler(const Track& track) : track_(track) {
    for (uint32_t i = 0; i < track.fixes.size(); ++i) {
      if (!std::isnan(track.fixes[i].at.x)) kept_.push_back(i);
    }
  }

  void drop_leaps() {
    std::vector<uint32_t> steady;
    for (size_t i = 0; i < kept_.size(); i += 1 + leap_after(i)) {
      check_interrupts_at(i);
      steady.push_back(kept_[i]);
    }
    kept_ = std::move(steady);
  }

  // The two ends stay alone, so that the route reaches them.
  std::vector<Sample> gather() const {
    std::vector<Sample> samples;
    for (size_t first = 0, end = 0; first < kept_.size(); first = end) {
      Point centre = fix(first).at;
      for (end = first + 1; first > 0 && end + 1 < kept_.size() && stays_at(centre, end); ++end) {
        const Point step = track_.ruler.offset(centre, fix(end).at);
        const auto count = static_cast<double>(end - first + 1);
        centre = {centre.x + step.x / count, centre.y + step.y / count};
      }
      const auto members = std::span(kept_).subspan(first, end - first);
      const uint32_t middle = std::ranges::min(
          members, {}, [&](uint32_t i) { return track_.ruler.distance(centre, track_.fixes[i].at); });
      samples.push_back({members.front(), members.back(), middle});
    }
    return samples;
  }

 private:
  const Fix& fix(size_t i) const { return track_.fixes[kept_[i]]; }
  double apart(size_t a, size_t b) const { return track_.ruler.distance(fix(a).at, fix(b).at); }
  double seconds_after(size_t i) const { return fix(i + 1).seconds - fix(i).seconds; }

  // How many fixes after this one lie far off, between jumps much longer than the steps around them.
  size_t leap_after(size_t from) const {
    if (from == 0 || from + 3 >= kept_.size()) return 0;
    const double out = apart(from, from + 1);
    const double least = kNoise * track_.error;
    if (out <= least || seconds_after(from) > kLeapOverStep * seconds_after(from - 1)) return 0;
    const double before = apart(from - 1, from);
    if (out <= least + kLeapOverStep * before) return 0;
    for (size_t count = 1, to = from + 2; count <= kLongestLeap && to + 1 < kept_.size(); ++count, ++to) {
      const double step = std::max({before, apart(to, to + 1), apart(from, to) / 2});
      if (std::min(out, apart(to - 1, to)) > least + kLeapOverStep * step) return count;
    }
    return 0;
  }

  // Noise comes back, and travel does not.
  bool stays_at(Point centre, size_t next) const {
    check_interrupts_at(next);
    for (size_t i = next; i < std::min(next + kLookAhead, kept_.size()); ++i) {
      const double distance = track_.ruler.distance(centre, fix(i).at);
      if (distance <= track_.error) return true;
      if (distance > kNoise * track_.error) break;
    }
    return false;
  }

  const Track& track_;
  std::vector<uint32_t> kept_;
};

}  // namespace

std::vector<Sample> samples_of(const Track& track) {
  Sampler sampler(track);
  sampler.drop_leaps();
  return sampler.gather();
}

}  // namespace roadnet
