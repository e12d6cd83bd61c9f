// A hidden Markov model after Newson and Krumm, solved by Viterbi's method. Scores are negative logarithms of
// likelihood, so less is better. A guess is a place at which the traveller may have been at one sample. It
// pays for its distance from the sample, and for how much longer the way there is than the straight line.
//
// That second price is linear in the length of the way. So one search, from all the guesses at a sample at
// once, finds the best predecessor of every guess at the next.
//
// A guess may also wait while a sample or two pass as outliers, and one guess at each sample is that the
// track is off the map. A new part starts from there, at a price.
//
// Guesses much worse than the best are dropped. Where that leads into trouble, the last samples are done
// again with all that could matter.
#include "query/matching.h"

#include <cmath>

#include "graph/frontier.h"

namespace roadnet {
namespace {

// The score of a distance in errors: normal, with the exponential tail that reflected signals give.
constexpr double misfit(double errors) { return errors < 2 ? errors * errors / 2 : 2 * errors - 2; }

constexpr double kOutlier = misfit(kMatchReach);
constexpr uint32_t kMostOutliers = 2;  // in a row, within a part
constexpr double kNewPart = (kMostOutliers + 1) * kOutlier;
constexpr double kUTurnDetours = kOutlier / 2;
constexpr double kUTurnDepth = 2;     // errors into a lane; less would be a way round any forbidden turn
constexpr double kDetourShare = 0.1;  // of the distance between samples: the mean detour, beside one error
constexpr double kSlowRoad = 0.5;     // how much longer the dearest road counts than the cheapest
constexpr double kTopSpeed = 100;     // metres a second

// These bound the work.
constexpr double kNarrowBeam = 3.5;
constexpr double kNarrowReach = 2.5;  // errors
constexpr size_t kRedone = 4;         // samples
constexpr size_t kMostEdges = 32;     // near a sample
constexpr size_t kMostSettled = 50'000;
constexpr size_t kWindow = 2048;  // samples whose guesses are kept
constexpr size_t kOverlap = 128;  // those at its end, which are too recent to decide
constexpr size_t kProbes = 3;

constexpr size_t kPageMarks = 256;
constexpr uint32_t kNone = UINT32_MAX;

struct Guess {
  enum Kind : uint8_t { kLost, kStarted, kMoved, kTurned, kWaiting };

  Kind kind = kLost;
  double score = kInfinity;
  uint32_t before = kNone;
  uint32_t sample = 0;  // at which it came to its place
  LaneNumber lane = kNone;
  double fraction = 0;
  double distance = 0;
  // The lanes entered since the guess before, among the trails.
  uint32_t trail = 0;
  uint32_t trail_length = 0;
};

// The guesses at one sample. The first is the lost one.
struct Layer {
  uint32_t first;
  uint32_t end;
  uint32_t trails_end;
  double best;
};

class Matcher {
 public:
  Matcher(Lanes& lanes, const Track& track) : lanes_(lanes), track_(track), samples_(samples_of(track)) {}

  Match run() {
    find_least_pace();
    start_from({.score = -kNewPart});
    size_t wide_until = 0;
    while (next_sample() < samples_.size()) {
      check_interrupts();
      const size_t sample = next_sample();
      if (!advance(sample < wide_until) && sample >= wide_until) {
        rewind_to(std::max({wide_until, decided_, sample - std::min(sample, kRedone)}));
        wide_until = sample + 1;
      } else if (layers_.size() > kWindow) {
        decide(kOverlap);
      }
    }
    decide(0);
    return std::move(match_);
  }

 private:
  struct NearEdge {
    EdgeId id;
    VertexId source;
    Polyline::Nearest nearest;
  };
  // A place near the sample, and the best way to it so far.
  struct Target {
    Guess guess;
    double fraction;
    double distance;
    uint32_t via = kNone;  // the lane before its own, if the search found the way
  };
  struct Mark {
    uint32_t target = kNone;
    uint32_t origin = kNone;  // the guess from which the search came
  };

  size_t next_sample() const { return decided_ + layers_.size() - 1; }
  Point place_of(size_t sample) const { return track_.fixes[samples_[sample].middle].at; }
  double apart(size_t a, size_t b) const { return track_.ruler.distance(place_of(a), place_of(b)); }

  void start_from(Guess guess) {
    guess.before = kNone;
    guesses_.assign({Guess{}, guess});
    if (guess.kind == Guess::kLost) guesses_.erase(guesses_.begin());
    trails_.clear();
    layers_.assign({{0, static_cast<uint32_t>(guesses_.size()), 0, guess.score}});
  }

  void rewind_to(size_t sample) {
    layers_.resize(sample - decided_ + 1);
    guesses_.resize(layers_.back().end);
    trails_.resize(layers_.back().trails_end);
  }

  // Costs are in any unit, so they are compared with those of the cheapest road by the track.
  void find_least_pace() {
    for (size_t probe = 0; probe < std::min(kProbes, samples_.size()); ++probe) {
      find_targets((2 * probe + 1) * samples_.size() / (2 * kProbes), false);
      for (const Target& target : targets_) {
        const Lane& lane = lanes_[target.guess.lane];
        if (lane.travel.cost > 0) least_pace_ = std::min(least_pace_, lane.travel.cost / lane.length);
      }
    }
  }

  // Its length, and more if it is dear. NaN if it has no line.
  double weight(const Lane& lane) const {
    const double least_cost = least_pace_ * lane.length;
    return lane.length *
           (lane.travel.cost > least_cost ? 1 + kSlowRoad * (1 - least_cost / lane.travel.cost) : 1);
  }
  double weight(const Lanes::Turn& turn) const {
    return std::min(kSlowRoad * turn.cost / least_pace_, detour_) +
           (turn.is_u_turn ? kUTurnDetours * detour_ : 0);
  }

  void find_targets(size_t sample, bool is_wide) {
    double reach = kMatchReach * track_.error;
    near_.clear();
    lanes_.shapes().for_each_near(
        samples_[sample].middle, reach, [&](EdgeId id, VertexId source, const Polyline::Nearest& nearest) {
          if (nearest.distance > reach || lanes_.along(id, source).empty() ||
              std::ranges::find(near_, id, &NearEdge::id) != near_.end())
            return reach;
          const auto order = [](const NearEdge& edge) { return std::pair(edge.nearest.distance, edge.id); };
          const NearEdge edge{id, source, nearest};
          near_.insert(std::ranges::upper_bound(near_, order(edge), {}, order), edge);
          if (near_.size() > kMostEdges) near_.pop_back();
          if (near_.size() == kMostEdges) reach = std::min(reach, near_.back().nearest.distance);
          if (!is_wide) reach = std::min(reach, std::hypot(nearest.distance, kNarrowReach * track_.error));
          return reach;
        });
    targets_.clear();
    for (const NearEdge& edge : near_) {
      if (edge.nearest.distance > reach) break;
      for (const LaneNumber lane : lanes_.along(edge.id, edge.source))
        targets_.push_back(
            {{.lane = lane}, lanes_[lane].turned(edge.nearest.fraction), edge.nearest.distance});
    }
  }

  Mark& mark(LaneNumber lane) {
    if (lane / kPageMarks >= marks_.size()) {
      marks_.resize(2 * lanes_.size() / kPageMarks + 1);
      frontier_.resize(marks_.size() * kPageMarks);
    }
    std::vector<Mark>& page = marks_[lane / kPageMarks];
    if (page.empty()) page.resize(kPageMarks);
    return page[lane % kPageMarks];
  }

  // Adds the layer of the next sample. False if the sample fits so badly that a dropped guess may be better.
  bool advance(bool is_wide) {
    sample_ = static_cast<uint32_t>(next_sample());
    const Layer last = layers_.back();
    const double step = sample_ > 0 ? apart(sample_ - 1, sample_) : 0;
    const bool is_inner = sample_ > 1 && sample_ + 1 < samples_.size();
    const double usual =
        is_inner ? std::min(apart(sample_ - 2, sample_ - 1), apart(sample_, sample_ + 1)) : 0;
    detour_ = track_.error + kDetourShare * std::max(step, usual);
    beam_ = is_wide ? kNewPart : kNarrowBeam;
    best_ = kInfinity;

    find_targets(sample_, is_wide);
    const double lost = guesses_[last.first].score;
    for (uint32_t i = 0; i < targets_.size(); ++i) {
      Target& target = targets_[i];
      mark(target.guess.lane).target = i;
      offer(target, Guess::kStarted, last.first, lost + kNewPart + end_score(target.distance),
            target.fraction);
    }
    for (uint32_t i = last.first + 1; i < last.end; ++i) best_ = std::min(best_, waiting_score(guesses_[i]));
    if (!targets_.empty()) search(last);
    add_layer(last);
    for (const Target& target : targets_) mark(target.guess.lane).target = kNone;
    return targets_.empty() || best_ - last.best < kOutlier - 1;
  }

  // The way between a fix and its place counts at the ends of a part, which would otherwise shrink.
  double end_score(double distance) const { return distance / detour_; }

  double waiting_score(const Guess& guess) const {
    return guess.kind != Guess::kTurned && sample_ - guess.sample <= kMostOutliers ? guess.score + kOutlier
                                                                                   : kInfinity;
  }

  // A guess never goes back along its lane: it stays ahead of the target, and pays for the distance.
  bool offer(Target& target, Guess::Kind kind, uint32_t before, double score, double fraction) {
    const LaneNumber lane = target.guess.lane;
    const double distance =
        fraction == target.fraction
            ? target.distance
            : std::hypot(target.distance, (fraction - target.fraction) * lanes_[lane].length);
    score += misfit(distance / track_.error);
    if (!(score < target.guess.score) || distance > kMatchReach * track_.error) return false;
    target.guess = {kind, score, before, sample_, lane, fraction, distance};
    target.via = kNone;
    best_ = std::min(best_, score);
    return true;
  }

  // The greatest weight that there was time for since a guess.
  double most_weight(const Guess& from) const {
    const double seconds =
        track_.fixes[samples_[sample_].middle].seconds - track_.fixes[samples_[from.sample].middle].seconds;
    if (!(seconds > 0)) return kInfinity;
    return (1 + kSlowRoad) * (kTopSpeed * seconds + 2 * kMatchReach * track_.error) + kUTurnDetours * detour_;
  }

  // A* towards the sample, in units of length. A label is that of the start of a lane.
  void search(const Layer& last) {
    const Point goal = place_of(sample_);
    const Point scale = track_.ruler.scale_at(goal);
    const auto to_goal = [&](Point point) {
      const Point step = track_.ruler.offset(point, goal);
      return std::sqrt(step.x * step.x * scale.x * scale.x + step.y * step.y * scale.y * scale.y);
    };
    const auto leave = [&](LaneNumber lane, double at_end, uint32_t origin, LaneNumber previous) {
      const double rest = to_goal(lanes_[lane].end);
      for (const Lanes::Turn& turn : lanes_.turns_from(lane)) {
        Mark& next = mark(turn.into);
        const double label = at_end + weight(turn);
        if (!frontier_.improve(turn.into, label, previous)) continue;
        next.origin = origin;
        frontier_.enqueue(turn.into, label + rest);
      }
    };

    // A guess is credited with the straight line from its sample. Labels count from the least that results.
    starts_.clear();
    double straight = 0;
    for (uint32_t i = last.first + 1, from = kNone; i < last.end; ++i) {
      if (std::exchange(from, guesses_[i].sample) != guesses_[i].sample)
        straight = to_goal(place_of(guesses_[i].sample));
      starts_.push_back(guesses_[i].score - straight / detour_);
    }
    if (starts_.empty()) return;
    const double base = std::ranges::min(starts_);
    const auto start_of = [&](uint32_t guess) { return (starts_[guess - last.first - 1] - base) * detour_; };
    const auto arrive = [&](Target& target, uint32_t origin, double label, double fraction) {
      return label - start_of(origin) <= most_weight(guesses_[origin]) &&
             offer(target, Guess::kMoved, origin, base + label / detour_, fraction);
    };
    for (uint32_t i = last.first + 1; i < last.end; ++i) {
      const Guess& from = guesses_[i];
      if (const uint32_t target = mark(from.lane).target; target != kNone) {
        const double fraction = std::max(from.fraction, targets_[target].fraction);
        arrive(targets_[target], i, start_of(i) + (fraction - from.fraction) * weight(lanes_[from.lane]),
               fraction);
      }
    }

    double slack = kInfinity;  // the least that a target adds to the estimate of a way to it
    for (const Target& target : targets_)
      slack = std::min(slack, misfit(target.distance / track_.error) - target.distance / detour_);
    const auto limit = [&] { return (best_ + beam_ - slack - base) * detour_; };
    frontier_.clear();
    for (uint32_t i = last.first + 1; i < last.end; ++i) {
      const Guess& from = guesses_[i];
      const Lane& lane = lanes_[from.lane];
      const double at_end = start_of(i) + (1 - from.fraction) * weight(lane);
      if (at_end + to_goal(lane.end) <= limit()) leave(from.lane, at_end, i, kNoVertex);
    }
    size_t unreached = targets_.size();
    for (size_t settled = 0; settled < kMostSettled && unreached > 0; ++settled) {
      const LaneNumber number = frontier_.settle_next(limit());
      if (number == kNoVertex) break;
      const double label = frontier_.distance(number);
      const Lane& lane = lanes_[number];
      const double whole = weight(lane);
      const Mark found = mark(number);
      if (found.target != kNone) {
        --unreached;
        Target& target = targets_[found.target];
        if (arrive(target, found.origin, label + target.fraction * whole, target.fraction))
          target.via = number;
      }
      if (label + whole + to_goal(lane.end) <= limit()) leave(number, label + whole, found.origin, number);
    }
  }

  void add_layer(const Layer& last) {
    const auto first = static_cast<uint32_t>(guesses_.size());
    guesses_.push_back({Guess::kLost, guesses_[last.first].score + kOutlier, last.first});
    for (Target& target : targets_) {
      if (!(target.guess.score <= best_ + beam_) || target.guess.score == kInfinity) continue;
      Guess& guess = target.guess;
      guess.trail = static_cast<uint32_t>(trails_.size());
      for (LaneNumber lane = target.via; lane != kNone; lane = frontier_.label(lane).previous)
        trails_.push_back(lane);
      guess.trail_length = static_cast<uint32_t>(trails_.size()) - guess.trail;
      guesses_.push_back(guess);
      add_u_turn();
    }
    for (uint32_t i = last.first + 1; i < last.end; ++i) {
      Guess guess = guesses_[i];
      guess.score = waiting_score(guess);
      if (guess.score > best_ + beam_ || guess.score == kInfinity) continue;
      guess.kind = Guess::kWaiting;
      guess.before = i;
      guesses_.push_back(guess);
    }
    for (uint32_t i = first + 1; i < guesses_.size(); ++i) {
      if (guesses_[i].score < guesses_[first].score) guesses_[first] = {Guess::kLost, guesses_[i].score, i};
    }
    layers_.push_back({first, static_cast<uint32_t>(guesses_.size()), static_cast<uint32_t>(trails_.size()),
                       std::min(best_, guesses_[first].score + kNewPart)});
  }

  // The last guess may turn round where it is, if it could at the end of its lane.
  void add_u_turn() {
    const Guess guess = guesses_.back();
    if (guess.score + kUTurnDetours > best_ + beam_) return;
    const auto before = static_cast<uint32_t>(guesses_.size() - 1);
    const double length = lanes_[guess.lane].length;
    if (guess.fraction * length < kUTurnDepth * track_.error) return;
    for (const Lanes::Turn& turn : lanes_.turns_from(guess.lane)) {
      if (turn.is_u_turn && std::abs(lanes_[turn.into].length - length) <= length * 1e-6)
        guesses_.push_back({Guess::kTurned, guess.score + weight(turn) / detour_, before, sample_, turn.into,
                            1 - guess.fraction, guess.distance});
    }
  }

  // Takes the best chain of guesses into the match, but for its last samples, which are then done again.
  void decide(size_t undecided) {
    const auto final_score = [&](uint32_t i) {
      const Guess& guess = guesses_[i];
      // The lost guess is a copy of the best, unless it is better.
      if (guess.kind == Guess::kLost)
        return guess.before != kNone && guess.before > i ? kInfinity : guess.score;
      return guess.score + end_score(guess.distance);
    };
    uint32_t chosen = layers_.back().first;
    for (uint32_t i = chosen + 1; i < layers_.back().end; ++i) {
      if (final_score(i) < final_score(chosen)) chosen = i;
    }
    const size_t layer = layers_.size() - 1 - undecided;
    while (chosen >= layers_[layer].end) chosen = guesses_[chosen].before;
    take_chain(chosen);
    if (undecided == 0 && match_.steps.empty()) take_chain(best_that_is_not_lost());
    decided_ += layer;
    start_from(guesses_[chosen]);
  }

  // A track too short to pay for a part still gets one.
  uint32_t best_that_is_not_lost() const {
    std::pair<double, uint32_t> best{kInfinity, 0};
    for (uint32_t i = 0; i < guesses_.size(); ++i) {
      if (const Guess& guess = guesses_[i]; guess.kind != Guess::kLost)
        best = std::min(best, {guess.score + end_score(guess.distance) - kOutlier * guess.sample, i});
    }
    return best.second;
  }

  void take_chain(uint32_t last) {
    std::vector<uint32_t> chain;
    for (uint32_t i = last; guesses_[i].before != kNone; i = guesses_[i].before) chain.push_back(i);
    std::for_each(chain.rbegin(), chain.rend(), [&](uint32_t i) { take(guesses_[i]); });
  }

  void take(const Guess& guess) {
    if (guess.kind == Guess::kLost || guess.kind == Guess::kWaiting) return;
    std::vector<Match::Step>& steps = match_.steps;
    const uint32_t part = (steps.empty() ? 0 : steps.back().part) + (guess.kind == Guess::kStarted ? 1 : 0);
    if (guess.kind != Guess::kMoved) steps.push_back({guess.lane, part, guess.fraction, guess.fraction});
    for (uint32_t i = guess.trail_length; i > 0; --i) {
      steps.back().to = 1;
      steps.push_back({trails_[guess.trail + i - 1], part, 0, 0});
    }
    steps.back().to = guess.fraction;
    if (guess.kind != Guess::kTurned)
      match_.anchors.push_back({samples_[guess.sample], steps.size() - 1, guess.fraction});
  }

  Lanes& lanes_;
  const Track& track_;
  std::vector<Sample> samples_;
  double least_pace_ = kInfinity;  // cost over length
  Match match_;
  size_t decided_ = 0;         // samples
  std::vector<Layer> layers_;  // the first is that of the last decided sample
  std::vector<Guess> guesses_;
  std::vector<LaneNumber> trails_;  // each from its last lane back

  // Of the sample in hand
  uint32_t sample_ = 0;
  double detour_ = 1;  // the length that adds 1 to a score
  double beam_ = 0;
  double best_ = 0;
  std::vector<NearEdge> near_;
  std::vector<Target> targets_;
  std::vector<double> starts_;
  std::vector<std::vector<Mark>> marks_;  // by lane, in pages, as most lanes are those of other tracks
  Frontier frontier_{0};
};

// A part that starts or ends at a junction has only touched the lane beyond it.
void trim_ends(Match& match) {
  std::vector<Match::Step> kept;
  auto anchor = match.anchors.begin();
  for (size_t first = 0, end = 0; first < match.steps.size(); first = end) {
    while (end < match.steps.size() && match.steps[end].part == match.steps[first].part) ++end;
    size_t low = first;
    size_t high = end - 1;
    while (low < high && match.steps[low].from == match.steps[low].to) ++low;
    while (low < high && match.steps[high].from == match.steps[high].to) --high;
    for (; anchor != match.anchors.end() && anchor->step < end; ++anchor) {
      if (anchor->step < low) anchor->fraction = match.steps[low].from;
      if (anchor->step > high) anchor->fraction = match.steps[high].to;
      anchor->step = kept.size() + std::clamp(anchor->step, low, high) - low;
    }
    for (size_t step = low; step <= high; ++step) kept.push_back(match.steps[step]);
  }
  match.steps = std::move(kept);
}

// The nearest place on the route that is within reach of the anchor along it.
std::optional<MatchedFix> place_fix(Lanes& lanes, const Track& track, const Match& match,
                                    const Match::Anchor& anchor, Point point) {
  const double reach = kMatchReach * track.error;
  std::optional<MatchedFix> best;
  double least = std::nextafter(reach, kInfinity);
  const auto consider = [&](size_t number) {
    const Match::Step& step = match.steps[number];
    const Lane& lane = lanes[step.lane];
    const Polyline::Nearest nearest = lanes.shapes().nearest(lane.travel.edge, point);
    const double free = lane.turned(nearest.fraction);
    const double fraction = std::clamp(free, step.from, step.to);
    const double distance = std::hypot(nearest.distance, (fraction - free) * lane.length);
    if (distance < least) std::tie(least, best) = std::pair(distance, MatchedFix{number, fraction});
    return (step.to - step.from) * lane.length;
  };
  consider(anchor.step);
  const Match::Step& own = match.steps[anchor.step];
  const double length = lanes[own.lane].length;
  const auto is_close = [&](size_t step, double along) {
    return step < match.steps.size() && match.steps[step].part == own.part && along < reach;
  };
  double along = (own.to - anchor.fraction) * length;
  for (size_t step = anchor.step + 1; is_close(step, along); ++step) along += consider(step);
  along = (anchor.fraction - own.from) * length;
  for (size_t step = anchor.step - 1; is_close(step, along); --step) along += consider(step);
  return best;
}

}  // namespace

Match find_match(Lanes& lanes, const Track& track) {
  Match match = Matcher(lanes, track).run();
  trim_ends(match);
  return match;
}

void place_fixes(Lanes& lanes, const Track& track, const Match& match,
                 const std::function<void(uint32_t, std::optional<MatchedFix>)>& visit) {
  auto anchor = match.anchors.begin();
  for (uint32_t fix = 0; fix < track.fixes.size(); ++fix) {
    check_interrupts_at(fix);
    if (anchor != match.anchors.end() && anchor->sample.last < fix) ++anchor;
    const Point point = track.fixes[fix].at;
    const bool is_matched =
        anchor != match.anchors.end() && anchor->sample.first <= fix && !std::isnan(point.x);
    visit(fix, is_matched ? place_fix(lanes, track, match, *anchor, point) : std::nullopt);
  }
}

}  // namespace roadnet
