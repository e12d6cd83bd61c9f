// Arrays that may be larger than memory: written once to a temporary file, and then read in order.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "base/bytes.h"
#include "base/monitor.h"

namespace roadnet {

class TemporaryFile {
 public:
  virtual ~TemporaryFile() = default;

  virtual void append(Bytes bytes) = 0;
  virtual void read(uint64_t offset, std::span<std::byte> into) = 0;
};

// What a build may use beside its per-vertex arrays.
struct Workspace {
  size_t bytes;
  std::function<std::unique_ptr<TemporaryFile>()> new_file;

  Workspace share(size_t parts) const { return {bytes / parts, new_file}; }
};

inline constexpr size_t kSpoolBufferBytes = 64 << 10;

template <class T>
class Spool {
 public:
  class Reader {
   public:
    Reader(Spool& spool, uint64_t first, uint64_t end) : spool_(&spool), next_(first), end_(end) {}

    bool at_end() const { return taken_ == filled_ && next_ == end_; }

    // Valid until the next call.
    std::span<const T> take(size_t count) {
      if (filled_ - taken_ < count) refill(count);
      taken_ += count;
      return {buffer_.data() + taken_ - count, count};
    }
    // Sizes the buffer once, as a growing one would briefly exist twice.
    void reserve(size_t count) { buffer_.reserve(std::min<uint64_t>(count, end_ - next_)); }

   private:
    void refill(size_t count) {
      check_interrupts();
      const size_t left = filled_ - taken_;
      if (left > 0) std::memmove(buffer_.data(), buffer_.data() + taken_, left * sizeof(T));
      const size_t more = std::min<uint64_t>(std::max(count, kBufferItems) - left, end_ - next_);
      if (left + more < count) throw std::logic_error("read past the end of a spool");
      if (buffer_.size() < left + more) buffer_.resize(left + more);
      spool_->read(next_, std::span(buffer_).subspan(left, more));
      next_ += more;
      taken_ = 0;
      filled_ = left + more;
    }

    Spool* spool_;
    uint64_t next_;
    uint64_t end_;
    std::vector<T> buffer_;
    size_t taken_ = 0;
    size_t filled_ = 0;
  };

  explicit Spool(const Workspace& workspace) : new_file_(workspace.new_file) {}

  uint64_t size() const { return written_ + pending_.size(); }
  void push(const T& value) {
    pending_.push_back(value);
    if (pending_.size() == kBufferItems) flush();
  }
  void push_all(std::span<const T> values) {
    for (const T& value : values) push(value);
  }
  Reader reader() { return {*this, 0, size()}; }

 private:
  static constexpr size_t kBufferItems = kSpoolBufferBytes / sizeof(T);

  void flush() {
    check_interrupts();
    if (!file_) file_ = new_file_();
    file_->append(std::as_bytes(std::span(pending_)));
    written_ += pending_.size();
    pending_.clear();
  }

  void read(uint64_t first, std::span<T> into) {
    const size_t from_file = first >= written_ ? 0 : std::min<uint64_t>(into.size(), written_ - first);
    if (from_file > 0) file_->read(first * sizeof(T), std::as_writable_bytes(into.first(from_file)));
    for (size_t i = from_file; i < into.size(); ++i) into[i] = pending_[first + i - written_];
  }

  std::function<std::unique_ptr<TemporaryFile>()> new_file_;
  std::unique_ptr<TemporaryFile> file_;
  uint64_t written_ = 0;
  std::vector<T> pending_;
};

}  // namespace roadnet
