// Thin owners and checks for system calls.
#pragma once

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <limits>
#include <system_error>
#include <utility>

namespace homewire {

// On CLOCK_MONOTONIC, like the kernel's edge timestamps and process.hrtime.
using Nanos = std::int64_t;
constexpr Nanos SECOND = 1'000'000'000;
constexpr Nanos NEVER = std::numeric_limits<Nanos>::max();

inline Nanos monotonicNow() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * SECOND + time.tv_nsec;
}

template <typename Result>
Result checked(Result result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
  return result;
}

// May return early.
inline void pollUntil(pollfd* watched, nfds_t count, Nanos time) {
  const Nanos wait = std::max<Nanos>(0, time - monotonicNow());
  timespec timeout{};
  timeout.tv_sec = static_cast<time_t>(std::min<Nanos>(wait / SECOND, 3600));
  timeout.tv_nsec = static_cast<long>(wait % SECOND);
  ppoll(watched, count, time == NEVER ? nullptr : &timeout, nullptr);
}

inline void nameThreadAndBlockSignals(const char* name) {
  sigset_t signals;
  sigfillset(&signals);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  pthread_setname_np(pthread_self(), name);
}

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int get() const { return number_; }

 private:
  int number_ = -1;
};

// Lends the timing thread's priority to whoever holds the lock that it waits for.
class PriorityMutex {
 public:
  PriorityMutex() {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    if (pthread_mutex_init(&mutex_, &attributes) != 0) pthread_mutex_init(&mutex_, nullptr);
    pthread_mutexattr_destroy(&attributes);
  }
  PriorityMutex(const PriorityMutex&) = delete;
  PriorityMutex& operator=(const PriorityMutex&) = delete;
  ~PriorityMutex() { pthread_mutex_destroy(&mutex_); }

  void lock() { pthread_mutex_lock(&mutex_); }
  void unlock() { pthread_mutex_unlock(&mutex_); }

 private:
  pthread_mutex_t mutex_;
};

}  // namespace homewire
