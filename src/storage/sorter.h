// An external merge sort of fixed-size records by an integer key. PostgreSQL's own sorts tuples through
// function pointers, several times slower.
#pragma once

#include <deque>

#include "storage/spool.h"

namespace roadnet {

// T has a key() that can be compared. Push everything, call sort(), then take the records in order.
template <class T>
class Sorter {
 public:
  explicit Sorter(const Workspace& workspace)
      : capacity_(std::max<size_t>(workspace.bytes / sizeof(T), 16)),
        fan_in_(std::max<size_t>(workspace.bytes / kSpoolBufferBytes, 4)),
        spool_(workspace) {}

  void push(const T& record) {
    if (memory_.size() == capacity_) spill();
    // Reserved at once, as unused pages cost nothing and a growing vector would briefly exist twice.
    if (memory_.size() == memory_.capacity())
      memory_.reserve(std::min(capacity_, 4096 * (memory_.size() + 1)));
    memory_.push_back(record);
  }

  void sort() {
    if (runs_.empty()) return sort_memory();
    spill();
    memory_ = std::vector<T>();
    while (runs_.size() > fan_in_) {
      const uint64_t first = spool_.size();
      for (open_runs(); !heads_.empty(); pop()) spool_.push(top());
      runs_.emplace_back(first, spool_.size());
    }
    open_runs();
  }

  bool empty() const { return heads_.empty() && next_ == memory_.size(); }
  const T& top() const { return heads_.empty() ? memory_[next_] : heads_.front().record; }

  void pop() {
    if (heads_.empty()) return check_interrupts_at(++next_);
    if (auto& reader = readers_[heads_.front().run]; reader.at_end()) {
      heads_.front() = heads_.back();
      heads_.pop_back();
    } else {
      heads_.front().record = reader.take(1)[0];
    }
    for (size_t at = 0, child = 1; child < heads_.size(); at = child, child = 2 * at + 1) {
      if (child + 1 < heads_.size() && later(heads_[child], heads_[child + 1])) ++child;
      if (!later(heads_[at], heads_[child])) break;
      std::swap(heads_[at], heads_[child]);
    }
  }

 private:
  struct Head {
    T record;
    size_t run;
  };

  static bool later(const Head& a, const Head& b) { return b.record.key() < a.record.key(); }

  void sort_memory() {
    interruptible_sort(memory_, [](const T& a, const T& b) { return a.key() < b.key(); });
  }

  void spill() {
    sort_memory();
    runs_.emplace_back(spool_.size(), spool_.size() + memory_.size());
    spool_.push_all(memory_);
    memory_.clear();
  }

  void open_runs() {
    readers_.clear();
    for (; !runs_.empty() && readers_.size() < fan_in_; runs_.pop_front()) {
      readers_.emplace_back(spool_, runs_.front().first, runs_.front().second);
      heads_.push_back({readers_.back().take(1)[0], readers_.size() - 1});
    }
    std::make_heap(heads_.begin(), heads_.end(), later);
  }

  size_t capacity_;
  size_t fan_in_;
  std::vector<T> memory_;
  size_t next_ = 0;
  Spool<T> spool_;
  std::deque<std::pair<uint64_t, uint64_t>> runs_;
  std::vector<typename Spool<T>::Reader> readers_;
  std::vector<Head> heads_;
};

}  // namespace roadnet
