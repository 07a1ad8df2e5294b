#include "gpio.hpp"

#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>

#include <cstring>

namespace homewire::gpio {
namespace {

Descriptor openChip(const std::string& path) {
  return Descriptor(checked(open(path.c_str(), O_RDWR | O_CLOEXEC), "open"));
}

std::string nameIn(const char (&field)[GPIO_MAX_NAME_SIZE]) { return {field, strnlen(field, sizeof field)}; }

// `line` comes first, ahead of any that the request already has.
Descriptor submit(gpio_v2_line_request& request, const Line& line, const std::string& consumer) {
  request.num_lines += 1;
  request.offsets[0] = line.offset;
  consumer.copy(request.consumer, sizeof request.consumer - 1);
  checked(ioctl(openChip(line.chipPath).get(), GPIO_V2_GET_LINE_IOCTL, &request), "request line");
  return Descriptor(request.fd);
}

std::uint64_t biasFlag(Pull pull) {
  if (pull == Pull::none) return GPIO_V2_LINE_FLAG_BIAS_DISABLED;
  return pull == Pull::up ? GPIO_V2_LINE_FLAG_BIAS_PULL_UP : GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
}

Descriptor submitInput(gpio_v2_line_request& request, const Line& line, const std::string& consumer, Pull pull) {
  request.config.flags |= biasFlag(pull) | GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_FALLING;
  Descriptor descriptor = submit(request, line, consumer);
  checked(fcntl(descriptor.get(), F_SETFL, O_NONBLOCK), "fcntl");
  return descriptor;
}

}  // namespace

ChipInfo chipInfo(const std::string& chipPath) {
  gpiochip_info info{};
  checked(ioctl(openChip(chipPath).get(), GPIO_GET_CHIPINFO_IOCTL, &info), "get chip info");
  return {nameIn(info.label), info.lines};
}

LineInfo lineInfo(const Line& line) {
  gpio_v2_line_info info{};
  info.offset = line.offset;
  checked(ioctl(openChip(line.chipPath).get(), GPIO_V2_GET_LINEINFO_IOCTL, &info), "get line info");
  return {(info.flags & GPIO_V2_LINE_FLAG_USED) != 0, nameIn(info.consumer),
          (info.flags & GPIO_V2_LINE_FLAG_OUTPUT) != 0};
}

bool peek(const Line& line) {
  gpio_v2_line_request request{};
  return read(submit(request, line, "homewire gpio"));
}

Descriptor requestInput(const Line& line, const std::string& consumer, Pull pull) {
  gpio_v2_line_request request{};
  request.config.flags = GPIO_V2_LINE_FLAG_EDGE_RISING;
  request.event_buffer_size = EDGE_QUEUE;
  return submitInput(request, line, consumer, pull);
}

Descriptor requestPulses(const Line& first, unsigned secondOffset, const std::string& consumer, Pull pull) {
  gpio_v2_line_request request{};
  request.num_lines = 1;
  request.offsets[1] = secondOffset;
  request.event_buffer_size = PULSE_QUEUE;
  return submitInput(request, first, consumer, pull);
}

Descriptor requestOutput(const Line& line, const std::string& consumer, bool high) {
  gpio_v2_line_request request{};
  request.config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
  request.config.num_attrs = 1;
  request.config.attrs[0].mask = 1;
  request.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
  request.config.attrs[0].attr.values = high;
  return submit(request, line, consumer);
}

bool read(const Descriptor& request) {
  gpio_v2_line_values values{0, 1};
  checked(ioctl(request.get(), GPIO_V2_LINE_GET_VALUES_IOCTL, &values), "read line");
  return values.bits & 1;
}

void write(const Descriptor& request, bool high) {
  gpio_v2_line_values values{high, 1};
  checked(ioctl(request.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values), "write line");
}

}  // namespace homewire::gpio
