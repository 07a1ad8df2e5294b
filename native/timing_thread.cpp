#include "timing_thread.hpp"

#include <sched.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>

#include <algorithm>
#include <mutex>

namespace homewire {
namespace {

// Above all ordinary work, below the kernel's interrupt threads at 50. The unit's LimitRTPRIO must allow it.
constexpr int REALTIME_PRIORITY = 40;

void prepareThisThread() {
  nameThreadAndBlockSignals("homewire-timing");
  // Without the right to real time this fails, and the thread makes do with exact timers.
  sched_param parameters{};
  parameters.sched_priority = REALTIME_PRIORITY;
  pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters);
  prctl(PR_SET_TIMERSLACK, 1UL);
}

}  // namespace

TimingThread::TimingThread() : wake_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")) {}

TimingThread::~TimingThread() {
  if (!thread_.joinable()) return;
  isStopping_ = true;
  eventfd_write(wake_.get(), 1);
  thread_.join();
}

void TimingThread::serve(const std::shared_ptr<Output>& output) {
  {
    const std::lock_guard lock(mutex_);
    if (std::find(outputs_.begin(), outputs_.end(), output) == outputs_.end()) outputs_.push_back(output);
    if (dueAt_ == NEVER) dueAt_ = monotonicNow();
  }
  if (!thread_.joinable()) thread_ = std::thread(&TimingThread::run, this);
  checked(eventfd_write(wake_.get(), 1), "eventfd_write");
}

bool TimingThread::isHealthy() const { return !hasFailed_ && dueAt_ > monotonicNow() - SECOND; }

void TimingThread::run() {
  prepareThisThread();
  while (!isStopping_) sleepUntil(advanceAll());
}

Nanos TimingThread::advanceAll() {
  const std::lock_guard lock(mutex_);
  Nanos earliest = NEVER;
  const auto advanceAndSeeIfDone = [&](const std::shared_ptr<Output>& output) {
    try {
      const Nanos next = output->advance(monotonicNow());
      earliest = std::min(earliest, next);
      return next == NEVER;
    } catch (const std::system_error&) {
      hasFailed_ = true;
      return true;
    }
  };
  outputs_.erase(std::remove_if(outputs_.begin(), outputs_.end(), advanceAndSeeIfDone), outputs_.end());
  return dueAt_ = earliest;
}

void TimingThread::sleepUntil(Nanos time) {
  pollfd wake{wake_.get(), POLLIN, 0};
  pollUntil(&wake, 1, time);
  eventfd_t count;
  if (wake.revents != 0) eventfd_read(wake_.get(), &count);
}

}  // namespace homewire
