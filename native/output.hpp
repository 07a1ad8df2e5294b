// One output, shared between JavaScript, which sets it, and the timing thread, which keeps it going.
#pragma once

#include <string>

#include "system.hpp"

namespace homewire {

class Output {
 public:
  enum class Drive { digital, softwarePwm, kernelPwm };

  // `target` is a line request that stands at `duty`, or a kernel PWM channel's duty_cycle file.
  Output(Descriptor target, Drive drive, Nanos period, double offDuty, double duty);

  // Returns whether the timing thread has work to do from now on.
  bool set(double duty, Nanos until);

  // For PWM. The caller sees to a kernel channel's own period.
  void retune(Nanos period);

  // Does what is due. Returns when to call again.
  Nanos advance(Nanos now);

  // Leaves a level that can stand without us, and lets go.
  void release();

 private:
  bool isModulating() const { return drive_ == Drive::softwarePwm && duty_ > 0 && duty_ < 1; }
  void apply(double duty);
  void write(double value);

  PriorityMutex mutex_;
  Descriptor target_;
  const Drive drive_;
  Nanos period_;
  const double offDuty_;
  double duty_;
  // What the hardware has: a level, or for kernel PWM a duty.
  double written_;
  Nanos until_ = NEVER;
  Nanos cycleStart_ = 0;
  Nanos nextEdge_ = NEVER;
};

// Opens a duty_cycle file, and locks it against another homewire: a PWM channel has no owner of its own.
Descriptor claimDutyFile(const std::string& path);
void writeNumber(const Descriptor& file, double value);

}  // namespace homewire
