// The lines of a chip on a bus. Every call here may block for as long as the bus likes.
#pragma once

#include <string>
#include <vector>

#include "gpio.hpp"

namespace homewire {

// A GPIO line, or a file in sysfs that takes a number.
struct BusTarget {
  std::string path;
  // Above 0 for a file: the number that a duty of 1 stands for.
  double fullScale;
  // For a PWM channel, whose period is `fullScale`.
  std::string periodFile;
  unsigned offset;
  std::string consumer;
  bool isOpenDrain;
  // The line reads as what it drives.
  bool readsBack;
  double offDuty;
};

class BusOutput {
 public:
  BusOutput(BusTarget target, double duty);

  void write(double duty);
  // Throws if the chip can be seen not to answer.
  void check() const;
  // Sends a PWM channel's duty to the chip again, as its driver hides failed writes and skips repeated ones.
  void refresh() const;

 private:
  void mend(bool high);

  const BusTarget target_;
  Descriptor descriptor_;
};

// All inputs of a chip, in one request, so that one transfer reads them.
class BusInputs {
 public:
  BusInputs(const std::string& chipPath, const std::string& consumer, std::vector<gpio::Input> lines);

  const std::vector<gpio::Input>& lines() const { return lines_; }
  // Readable after an interrupt, if the chip has one.
  int descriptor() const { return request_.get(); }
  void forgetInterrupts() const;
  std::uint64_t read() const;

 private:
  const std::vector<gpio::Input> lines_;
  const Descriptor request_;
};

void writeAttribute(const std::string& path, const std::string& text);

}  // namespace homewire
