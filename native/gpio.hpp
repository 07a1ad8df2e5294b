// The GPIO character device, uAPI v2. Levels are electrical.
#pragma once

#include <string>
#include <vector>

#include "system.hpp"

namespace homewire::gpio {

// How many edges the kernel keeps for a line that is not being read.
constexpr unsigned EDGE_QUEUE = 256;
constexpr unsigned PULSE_QUEUE = 1024;

struct ChipInfo {
  std::string label;
  unsigned lines;
};

struct LineInfo {
  bool used;
  std::string consumer;
  bool isOutput;
};

struct Line {
  std::string chipPath;
  unsigned offset;
};

enum class Pull { none, up, down };

struct Input {
  unsigned offset;
  Pull pull;
};

// One bit for each of the first `count` lines of a request.
inline std::uint64_t maskOf(std::size_t count) { return count < 64 ? (std::uint64_t{1} << count) - 1 : ~0ULL; }

ChipInfo chipInfo(const std::string& chipPath);
LineInfo lineInfo(const Line& line);
// Reads a free line, and leaves its direction and pull as they are.
bool peek(const Line& line);

// Reports both edges. Reading it does not block.
Descriptor requestInput(const Line& line, const std::string& consumer, Pull pull);
// Reports falling edges only, which the kernel knows without reading the pin, when a short pulse is long over.
// The lines share one request, so that its sequence numbers order their pulses.
Descriptor requestPulses(const Line& first, unsigned secondOffset, const std::string& consumer, Pull pull);
// For 1 to 64 lines that are read together. It reports edges too, if all of them have an interrupt.
Descriptor requestInputs(const std::string& chipPath, const std::vector<Input>& lines, const std::string& consumer);
// The level travels inside the request, so the line never shows another.
Descriptor requestOutput(const Line& line, const std::string& consumer, bool high, bool isOpenDrain);
// Makes the line an input and then an output again.
void restateOutput(const Descriptor& request, bool high);

bool read(const Descriptor& request);
std::uint64_t readAll(const Descriptor& request, std::size_t count);
void write(const Descriptor& request, bool high);

}  // namespace homewire::gpio
