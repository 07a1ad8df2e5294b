#include "output.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "gpio.hpp"

namespace homewire {

Output::Output(Descriptor target, Drive drive, Nanos period, double offDuty, double duty)
    : target_(std::move(target)), drive_(drive), period_(period), offDuty_(offDuty), duty_(duty), written_(duty) {}

bool Output::set(double duty, Nanos until) {
  const std::lock_guard lock(mutex_);
  // JavaScript that wakes from a stall may repeat a write whose time is up.
  const bool isExpired = until != NEVER && until <= monotonicNow();
  until_ = isExpired ? NEVER : until;
  apply(isExpired ? offDuty_ : duty);
  return until_ != NEVER || nextEdge_ != NEVER;
}

void Output::retune(Nanos period) {
  const std::lock_guard lock(mutex_);
  period_ = period;
  if (drive_ == Drive::kernelPwm) writeNumber(target_, duty_ * period_);
}

Nanos Output::advance(Nanos now) {
  const std::lock_guard lock(mutex_);
  if (until_ <= now) {
    until_ = NEVER;
    apply(offDuty_);
  }
  if (nextEdge_ <= now) {
    const bool rises = written_ == 0;
    write(rises ? 1 : 0);
    // Edges keep to a fixed grid, so that lateness does not add up. After a long hold-up it starts afresh.
    if (rises) cycleStart_ = now - nextEdge_ < period_ ? nextEdge_ : now;
    nextEdge_ = cycleStart_ + (rises ? std::llround(duty_ * period_) : period_);
  }
  return std::min(until_, nextEdge_);
}

void Output::release() {
  const std::lock_guard lock(mutex_);
  const double duty = until_ != NEVER ? offDuty_ : duty_;
  until_ = nextEdge_ = NEVER;
  try {
    apply(drive_ == Drive::kernelPwm ? duty : std::round(duty));
  } catch (const std::system_error&) {
    // The chip is gone, which the write that failed first has reported.
  }
  target_ = Descriptor();
}

// A running wave takes its new duty at the next cycle, which keeps a fade free of runt pulses.
void Output::apply(double duty) {
  duty_ = duty;
  if (!isModulating()) {
    nextEdge_ = NEVER;
    write(duty);
  } else if (nextEdge_ == NEVER) {
    nextEdge_ = cycleStart_ = monotonicNow();
    if (written_ != 0) nextEdge_ += std::llround(duty * period_);
  }
}

void Output::write(double value) {
  if (value == written_) return;
  if (drive_ == Drive::kernelPwm) writeNumber(target_, value * period_);
  else gpio::write(target_, value != 0);
  written_ = value;
}

Descriptor claimDutyFile(const std::string& path) {
  Descriptor file(checked(open(path.c_str(), O_WRONLY | O_CLOEXEC), "open"));
  checked(flock(file.get(), LOCK_EX | LOCK_NB), "flock");
  return file;
}

void writeNumber(const Descriptor& file, double value) {
  const std::string text = std::to_string(std::llround(value)) + "\n";
  checked(pwrite(file.get(), text.data(), text.size(), 0), "write duty");
}

}  // namespace homewire
