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

Descriptor withoutBlocking(Descriptor request) {
  checked(fcntl(request.get(), F_SETFL, O_NONBLOCK), "fcntl");
  return request;
}

Descriptor submitInput(gpio_v2_line_request& request, const Line& line, const std::string& consumer, Pull pull) {
  request.config.flags |= biasFlag(pull) | GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_FALLING;
  return withoutBlocking(submit(request, line, consumer));
}

gpio_v2_line_config outputConfig(bool high) {
  gpio_v2_line_config config{};
  config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
  config.num_attrs = 1;
  config.attrs[0].mask = 1;
  config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
  config.attrs[0].attr.values = high;
  return config;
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

Descriptor requestInputs(const std::string& chipPath, const std::vector<Input>& lines, const std::string& consumer) {
  if (lines.size() > GPIO_V2_LINES_MAX) throw std::system_error(E2BIG, std::generic_category());
  const auto requestWith = [&](std::uint64_t flags) {
    gpio_v2_line_request request{};
    request.num_lines = lines.size() - 1;
    request.config.num_attrs = 3;
    for (std::size_t index = 0; index < lines.size(); ++index) {
      request.offsets[index] = lines[index].offset;
      gpio_v2_line_config_attribute& ofPull = request.config.attrs[static_cast<int>(lines[index].pull)];
      ofPull.attr.id = GPIO_V2_LINE_ATTR_ID_FLAGS;
      ofPull.attr.flags = flags | biasFlag(lines[index].pull);
      ofPull.mask |= std::uint64_t{1} << index;
    }
    return withoutBlocking(submit(request, {chipPath, lines[0].offset}, consumer));
  };
  try {
    return requestWith(GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING);
  } catch (const std::system_error&) {
    return requestWith(GPIO_V2_LINE_FLAG_INPUT);
  }
}

Descriptor requestOutput(const Line& line, const std::string& consumer, bool high, bool isOpenDrain) {
  gpio_v2_line_request request{};
  request.config = outputConfig(high);
  if (isOpenDrain) request.config.flags |= GPIO_V2_LINE_FLAG_OPEN_DRAIN;
  return submit(request, line, consumer);
}

void restateOutput(const Descriptor& request, bool high) {
  gpio_v2_line_config asInput{};
  asInput.flags = GPIO_V2_LINE_FLAG_INPUT;
  for (gpio_v2_line_config config : {asInput, outputConfig(high)}) {
    checked(ioctl(request.get(), GPIO_V2_LINE_SET_CONFIG_IOCTL, &config), "configure line");
  }
}

bool read(const Descriptor& request) { return readAll(request, 1) != 0; }

std::uint64_t readAll(const Descriptor& request, std::size_t count) {
  gpio_v2_line_values values{0, maskOf(count)};
  checked(ioctl(request.get(), GPIO_V2_LINE_GET_VALUES_IOCTL, &values), "read line");
  return values.bits & maskOf(count);
}

void write(const Descriptor& request, bool high) {
  gpio_v2_line_values values{high, 1};
  checked(ioctl(request.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values), "write line");
}

}  // namespace homewire::gpio
