// Takes the place of ioctl in a sanitized addon: a chip that has edges waiting, loses some, and now and then fails.
// With FLAW set, it has a bug of its own for the sanitizer to find.
#include <fcntl.h>
#include <linux/gpio.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <string>

namespace {

std::atomic<unsigned> calls;
const std::string flaw = getenv("FLAW") ? getenv("FLAW") : "";
volatile int unguarded = 0;

void showFlaw() {
  if (flaw == "thread") unguarded = unguarded + 1;
  if (flaw == "undefined") unguarded = INT_MAX, unguarded = unguarded + 1;
  if (flaw != "address") return;
  volatile char* volatile bytes = new char[1];
  bytes[1 + unguarded] = 0;
}

// The descriptor reads from a pipe of which it is also the writing end, so it never comes to an end.
int lineWithEdges(const gpio_v2_line_request& request, unsigned chance) {
  int ends[2];
  if (pipe(ends) < 0) return -1;
  const int line = open(("/proc/self/fd/" + std::to_string(ends[0])).c_str(), O_RDWR | O_NONBLOCK);
  for (const int end : ends) close(end);
  for (unsigned index = 1; index <= chance % 1300; ++index) {
    gpio_v2_line_event event{};
    event.timestamp_ns = 1000ULL * index;
    event.id = 1 + index % 2;
    event.offset = request.offsets[index % request.num_lines];
    event.seqno = event.line_seqno = index + index / 100;
    if (write(line, &event, sizeof event) < 0) break;
  }
  return line;
}

}  // namespace

extern "C" int __wrap_ioctl(int, unsigned long request, void* data) {
  // Relaxed, so that it orders no threads for the sanitizer.
  const unsigned chance = calls.fetch_add(1, std::memory_order_relaxed) * 2654435761U >> 8;
  showFlaw();
  if (chance % 211 == 0) return errno = ENODEV, -1;
  if (request == GPIO_V2_GET_LINE_IOCTL) {
    auto& lines = *static_cast<gpio_v2_line_request*>(data);
    lines.fd = lineWithEdges(lines, chance);
  }
  if (request == GPIO_V2_LINE_GET_VALUES_IOCTL) static_cast<gpio_v2_line_values*>(data)->bits = chance;
  if (request == GPIO_GET_CHIPINFO_IOCTL) strcpy(static_cast<gpiochip_info*>(data)->label, "unruly");
  return 0;
}
