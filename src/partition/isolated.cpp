#include "partition/isolated.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <new>
#include <vector>

#include "base/error.h"
#include "base/monitor.h"

namespace roadnet {
namespace {

struct TaskCounters {
  std::atomic<size_t> taken;
  std::atomic<size_t> finished;
};

[[noreturn]] void fail(const std::string& detail) {
  throw Error(sqlstate::kNoResources, "could not partition the network",
              "Check that the server has memory and processes to spare, and try again.", detail);
}

// The child is a copy of a server process, and must run none of its handlers.
[[noreturn]] void work(pid_t parent, TaskCounters& counters, size_t count,
                       const std::function<void(size_t)>& task) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  if (getppid() != parent || std::atexit([] { _exit(1); }) != 0) _exit(1);
  monitor = {};
  try {
    for (size_t next = counters.taken++; next < count && getppid() == parent; next = counters.taken++) {
      task(next);
      ++counters.finished;
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

class Children {
 public:
  Children() {
    if (pipe(alive_.data()) != 0) fail(concat("pipe: ", std::strerror(errno), "."));
  }
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;
  ~Children() {
    for (const pid_t child : started_) kill(child, SIGKILL);
    for (const pid_t child : started_) {
      while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
      }
    }
    for (const int end : alive_) {
      if (end >= 0) close(end);
    }
  }

  void start(TaskCounters& counters, size_t count, const std::function<void(size_t)>& task) {
    started_.reserve(started_.size() + 1);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &before);  // they stay blocked in the child
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) work(parent, counters, count, task);
    const int failure = errno;
    sigprocmask(SIG_SETMASK, &before, nullptr);
    if (child > 0) started_.push_back(child);
    if (started_.empty()) fail(concat("fork: ", std::strerror(failure), "."));
  }

  // Waits a moment; true once all have ended, which closes the last writing end of the pipe.
  bool ended() {
    if (alive_[1] >= 0) close(std::exchange(alive_[1], -1));
    pollfd watched{alive_[0], POLLIN, 0};
    return poll(&watched, 1, 20) > 0;
  }

 private:
  std::array<int, 2> alive_{-1, -1};
  std::vector<pid_t> started_;
};

}  // namespace

SharedMemory::SharedMemory(size_t bytes)
    : bytes_(bytes),
      memory_(mmap(nullptr, bytes + 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
  if (memory_ == MAP_FAILED) throw std::bad_alloc();
}

SharedMemory::~SharedMemory() { munmap(memory_, bytes_ + 1); }

void run_isolated(size_t count, unsigned workers, const std::function<void(size_t)>& task,
                  const std::function<void(size_t)>& waiting) {
  if (count == 0) return;
  const SharedMemory shared(sizeof(TaskCounters));
  auto* counters = new (shared.as<TaskCounters>().data()) TaskCounters{};
  Children children;
  for (size_t i = 0; i < std::min<size_t>(count, std::max(workers, 1U)); ++i)
    children.start(*counters, count, task);
  while (!children.ended()) waiting(counters->finished);
  if (counters->finished != count)
    fail("A partitioning process ended early, most likely for lack of memory.");
}

}  // namespace roadnet
