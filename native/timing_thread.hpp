// Runs software PWM and ends pulses, whatever JavaScript is doing. It starts with its first task.
#pragma once

#include <atomic>
#include <memory>
#include <thread>
#include <vector>

#include "output.hpp"

namespace homewire {

class TimingThread {
 public:
  TimingThread();
  ~TimingThread();

  // Looks after the output until it has nothing more to do.
  void serve(const std::shared_ptr<Output>& output);

  // False if a write has failed, or the thread is far behind.
  bool isHealthy() const;

 private:
  void run();
  Nanos advanceAll();
  void sleepUntil(Nanos time);

  Descriptor wake_;
  PriorityMutex mutex_;
  std::vector<std::shared_ptr<Output>> outputs_;
  std::atomic<Nanos> dueAt_{NEVER};
  std::atomic<bool> hasFailed_{false};
  std::atomic<bool> isStopping_{false};
  std::thread thread_;
};

}  // namespace homewire
