#include "bus_lines.hpp"

#include <fcntl.h>
#include <linux/gpio.h>

#include <cmath>

#include "output.hpp"

namespace homewire {
namespace {

// One transfer that is lost to noise is no outage.
template <typename Transfer>
auto retrying(Transfer transfer) {
  constexpr int MOST_TRIES = 3;
  for (int tries = 1;; ++tries) {
    try {
      return transfer();
    } catch (const std::system_error& failure) {
      if (tries == MOST_TRIES || failure.code().value() == ENODEV) throw;
      usleep(1000);
    }
  }
}

}  // namespace

BusOutput::BusOutput(BusTarget target, double duty) : target_(std::move(target)) {
  if (target_.fullScale > 0) {
    descriptor_ = claimDutyFile(target_.path);
    write(duty);
    return;
  }
  descriptor_ = gpio::requestOutput({target_.path, target_.offset}, target_.consumer, duty != 0, target_.isOpenDrain);
  retrying([&] { mend(duty != 0); });
}

void BusOutput::write(double duty) {
  retrying([&] {
    if (target_.fullScale > 0) return writeNumber(descriptor_, duty * target_.fullScale);
    gpio::write(descriptor_, duty != 0);
    mend(duty != 0);
  });
}

// Expanders' drivers hide a failed write, and skip any that their cache calls needless. Only a change gets through.
void BusOutput::mend(bool high) {
  if (gpio::read(descriptor_) == high || !target_.readsBack) return;
  gpio::write(descriptor_, !high);
  gpio::write(descriptor_, high);
  // A chip that has lost power has made the line an input again.
  if (gpio::read(descriptor_) != high) gpio::restateOutput(descriptor_, high);
}

void BusOutput::check() const {
  if (target_.fullScale == 0) retrying([&] { gpio::read(descriptor_); });
  else checked(access(target_.path.c_str(), F_OK), "access");
}

// A nanosecond is far below the chip's resolution, and still counts as a change.
void BusOutput::refresh() const {
  if (target_.periodFile.empty()) return;
  for (const int extra : {1, 0}) {
    retrying([&] { writeAttribute(target_.periodFile, std::to_string(std::llround(target_.fullScale) + extra)); });
  }
}

BusInputs::BusInputs(const std::string& chipPath, const std::string& consumer, std::vector<gpio::Input> lines)
    : lines_(std::move(lines)), request_(gpio::requestInputs(chipPath, lines_, consumer)) {
  // For the pulls to move the lines.
  usleep(1000);
}

void BusInputs::forgetInterrupts() const {
  gpio_v2_line_event events[16];
  while (::read(request_.get(), events, sizeof events) == sizeof events) {
  }
}

std::uint64_t BusInputs::read() const {
  return retrying([&] { return gpio::readAll(request_, lines_.size()); });
}

void writeAttribute(const std::string& path, const std::string& text) {
  const Descriptor file(checked(open(path.c_str(), O_WRONLY | O_CLOEXEC), "open"));
  checked(::write(file.get(), text.data(), text.size()), "write");
}

}  // namespace homewire
