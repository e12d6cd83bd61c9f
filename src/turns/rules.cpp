#include "turns/rules.h"

#include <numeric>
#include <set>

#include "graph/grouped.h"
#include "storage/record.h"

namespace roadnet {
namespace {

constexpr uint64_t kRulesPerBucket = 40;
constexpr int64_t kHasVia = int64_t{1} << 32;
constexpr int64_t kHasReluctance = int64_t{1} << 33;

// Kind 2 is the dictionary's.
BlobKey rules_key(uint32_t bucket) { return {3, bucket}; }

uint32_t bucket_of(EdgeId edge, const RulesHeader& header) {
  return scale_down(static_cast<uint32_t>(scramble(edge) >> 32), header.bucket_count);
}

template <class Visit>
void for_each_filing_edge(const TurnRule& rule, Visit&& visit) {
  for (auto edge = rule.path.begin() + 1; edge != rule.path.end(); ++edge) {
    if (std::find(rule.path.begin() + 1, edge, *edge) == edge) visit(*edge);
  }
}

// A bucket is a record of words. For each rule: the edge that it is filed under, its length with the flags,
// its cost, its via and its reluctance if it has them, and its path.
void put_entry(std::vector<int64_t>& words, EdgeId edge, const TurnRule& rule) {
  const int64_t flags = (rule.via ? kHasVia : 0) | (rule.reluctance > 0 ? kHasReluctance : 0);
  words.insert(words.end(), {edge, std::ssize(rule.path) | flags, std::bit_cast<int64_t>(rule.cost)});
  if (rule.via) words.push_back(*rule.via);
  if (rule.reluctance > 0) words.push_back(std::bit_cast<int64_t>(rule.reluctance));
  words.insert(words.end(), rule.path.begin(), rule.path.end());
}

size_t entry_words(int64_t length_word) {
  return 3 + std::popcount(static_cast<uint64_t>(length_word) >> 32) + static_cast<uint32_t>(length_word);
}

}  // namespace

void RulesHeader::count(const TurnRule& rule, int sign) {
  uint64_t sum =
      scramble(std::bit_cast<uint64_t>(rule.cost) + 1) + (rule.via ? scramble(scramble(*rule.via) + 1) : 0);
  if (rule.reluctance > 0) sum = scramble(sum + std::bit_cast<uint64_t>(rule.reluctance));
  for (const EdgeId edge : rule.path) sum = scramble(scramble(sum + 1) + edge);
  fingerprint += sign * sum;
  rule_count += sign;
  long_rules += rule.path.size() > 2 ? sign : 0;
}

bool RulesHeader::is_crowded() const { return rule_count > 4 * kRulesPerBucket * bucket_count; }

RuleBook::Bucket RuleBook::read(uint32_t number) const {
  BlobReader blob(store_, rules_key(number));
  RecordParser record(view_record(blob), store_);
  std::vector<std::pair<EdgeId, TurnRule>> entries;
  while (!record.at_end()) {
    auto& [edge, rule] = entries.emplace_back();
    edge = record.take<EdgeId>();
    const auto length = record.take<int64_t>();
    rule.cost = record.take<Cost>();
    if ((length & kHasVia) != 0) rule.via = record.take<VertexId>();
    if ((length & kHasReluctance) != 0) rule.reluctance = record.take<Cost>();
    const auto edges = static_cast<uint64_t>(length & ~(kHasVia | kHasReluctance));
    record.require(edges >= 2 && edges <= kMostRuleEdges && rule.cost >= 0 && rule.reluctance >= 0,
                   "A rule has an impossible length or cost.");
    rule.path.resize(edges);
    for (EdgeId& step : rule.path) step = record.take<EdgeId>();
  }
  interruptible_sort(entries);
  Bucket found;
  for (auto& [edge, rule] : entries) {
    found.edges.push_back(edge);
    found.rules.push_back(std::move(rule));
  }
  return found;
}

RuleBook::Bucket& RuleBook::bucket(uint32_t number) {
  const auto known = buckets_.find(number);
  return known != buckets_.end() ? known->second : buckets_[number] = read(number);
}

std::span<const TurnRule> RuleBook::under(EdgeId edge) {
  if (header_.rule_count == 0) return {};
  const Bucket& home = bucket(bucket_of(edge, header_));
  const auto found = std::ranges::equal_range(home.edges, edge);
  return std::span(home.rules).subspan(found.begin() - home.edges.begin(), found.size());
}

void RuleBook::for_each(const RuleVisitor& visit) {
  for (uint32_t number = 0; number < header_.bucket_count; ++number) {
    check_interrupts();
    const Bucket found = read(number);
    for (size_t i = 0; i < found.rules.size(); ++i) {
      if (found.edges[i] == found.rules[i].path.back()) visit(found.rules[i]);
    }
  }
}

std::vector<EdgeId> RuleBook::replace(std::span<const EdgeId> last_edges, std::vector<TurnRule> current,
                                      RulesHeader& header) {
  std::erase_if(current, [](const TurnRule& rule) { return rule.path.size() < 2; });
  std::vector<TurnRule> old;
  for (const EdgeId edge : last_edges) {
    check_interrupts();
    std::ranges::copy_if(under(edge), std::back_inserter(old),
                         [&](const TurnRule& rule) { return rule.path.back() == edge; });
  }
  interruptible_sort(old);
  interruptible_sort(current);
  std::vector<EdgeId> touched;
  std::set<uint32_t> changed;
  for (const int sign : {-1, 1}) {
    std::vector<TurnRule> differing;
    std::ranges::set_difference(sign < 0 ? old : current, sign < 0 ? current : old,
                                std::back_inserter(differing));
    for (const TurnRule& rule : differing) {
      check_interrupts();
      header.count(rule, sign);
      touched.insert(touched.end(), rule.path.begin(), rule.path.end());
      for_each_filing_edge(rule, [&](EdgeId edge) {
        Bucket& home = bucket(*changed.insert(bucket_of(edge, header_)).first);
        if (sign > 0) {
          home.edges.push_back(edge);
          return home.rules.push_back(rule);
        }
        std::ptrdiff_t at = 0;
        while (at < std::ssize(home.rules) && (home.edges[at] != edge || home.rules[at] != rule)) ++at;
        store_.require(at < std::ssize(home.rules), "A rule is not filed under all its edges.");
        home.edges.erase(home.edges.begin() + at);
        home.rules.erase(home.rules.begin() + at);
      });
    }
  }
  for (const uint32_t number : changed) {
    const Bucket& home = bucket(number);
    std::vector<int64_t> words;
    for (size_t i = 0; i < home.rules.size(); ++i) put_entry(words, home.edges[i], home.rules[i]);
    write_record(store_, rules_key(number), std::as_bytes(std::span(words)));
  }
  return touched;
}

void write_rules(ChunkStore& store, RulesHeader& header, const RuleScan& scan) {
  header.rule_count = header.fingerprint = header.long_rules = 0;
  std::vector<int64_t> words;
  scan([&](const TurnRule& rule) {
    if (rule.path.size() < 2) return;
    header.count(rule, 1);
    for_each_filing_edge(rule, [&](EdgeId edge) { put_entry(words, edge, rule); });
  });
  header.bucket_count = static_cast<uint32_t>(header.rule_count / kRulesPerBucket + 1);
  const auto buckets = Grouped<int64_t>::of(header.bucket_count, [&](auto&& add) {
    for (size_t at = 0; at < words.size();) {
      const uint32_t number = bucket_of(words[at], header);
      for (const size_t end = at + entry_words(words[at + 1]); at < end; ++at) add(number, words[at]);
    }
  });
  for (uint32_t number = 0; number < header.bucket_count; ++number) {
    report_progress("storing the turns", number, header.bucket_count);
    write_record(store, rules_key(number), std::as_bytes(buckets[number]));
  }
}

uint64_t fingerprint(const RuleScan& scan) {
  RulesHeader totals;
  scan([&](const TurnRule& rule) {
    if (rule.path.size() >= 2) totals.count(rule, 1);
  });
  return totals.fingerprint;
}

}  // namespace roadnet
