#include "edge_reader.hpp"

#include <linux/gpio.h>
#include <sys/eventfd.h>

#include <algorithm>

#include "gpio.hpp"

namespace homewire {
namespace {

constexpr int PROBE_HANDLE = -1;

Report::Type levelReport(bool high) { return high ? Report::high : Report::low; }

template <typename Event, std::size_t Capacity>
std::size_t readEvents(const Descriptor& request, Event (&events)[Capacity]) {
  const ssize_t bytes = read(request.get(), events, sizeof events);
  return bytes < 0 && errno == EAGAIN ? 0 : checked(bytes, "read edges") / sizeof events[0];
}

}  // namespace

EdgeReader::EdgeReader()
    : epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "epoll_create1")),
      probe_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")),
      ready_(1) {
  watch(probe_.get(), PROBE_HANDLE);
}

void EdgeReader::watch(int descriptor, int handle) {
  epoll_event event{};
  event.events = EPOLLIN;
  event.data.fd = handle;
  checked(epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, descriptor, &event), "epoll_ctl");
}

void EdgeReader::add(int handle, Descriptor request, std::optional<unsigned> secondOffset) {
  watch(request.get(), handle);
  inputs_[handle] = {std::move(request), secondOffset ? readPulses : readEdges, secondOffset};
  ready_.resize(inputs_.size() + 1);
}

void EdgeReader::addMailbox(int handle, Descriptor pipe) {
  add(handle, std::move(pipe));
  inputs_.at(handle).readInto = readMailbox;
}

// Closing the descriptor also takes it out of the epoll set.
void EdgeReader::remove(int handle) { inputs_.erase(handle); }

bool EdgeReader::read(int handle) const { return gpio::read(inputs_.at(handle).request); }

void EdgeReader::sendProbe() { checked(eventfd_write(probe_.get(), 1), "eventfd_write"); }

void EdgeReader::collect(std::vector<Report>& reports, bool takeProbe) {
  reports.clear();
  const int count = checked(epoll_wait(epoll_.get(), ready_.data(), static_cast<int>(ready_.size()), 0), "epoll_wait");
  for (int index = 0; index < count; ++index) {
    const int handle = ready_[index].data.fd;
    if (handle == PROBE_HANDLE) {
      eventfd_t sent;
      if (takeProbe && eventfd_read(probe_.get(), &sent) == 0) reports.push_back({Report::probe, handle, NEVER, 0});
      continue;
    }
    try {
      Input& input = inputs_.at(handle);
      input.readInto(handle, input, reports);
    } catch (const std::system_error& error) {
      reports.push_back({Report::failed, handle, monotonicNow(), static_cast<unsigned>(error.code().value())});
      remove(handle);
    }
  }
  if (reports.size() < 2) return;
  std::stable_sort(reports.begin(), reports.end(), [](const Report& a, const Report& b) { return a.at < b.at; });
}

void EdgeReader::readEdges(int handle, Input& input, std::vector<Report>& reports) {
  gpio_v2_line_event events[gpio::EDGE_QUEUE];
  const std::size_t count = readEvents(input.request, events);

  bool hadGap = false;
  for (std::size_t index = 0; index < count; ++index) {
    const gpio_v2_line_event& event = events[index];
    // A full queue drops its oldest edges. The gap is dated where it began, ahead of any timer that it spoils.
    if (const std::uint32_t missing = event.line_seqno - input.lastSequence - 1) {
      reports.push_back({Report::lost, handle, input.lastEdgeAt, missing});
      hadGap = true;
    }
    input.lastSequence = event.line_seqno;
    input.lastEdgeAt = static_cast<Nanos>(event.timestamp_ns);
    reports.push_back({levelReport(event.id == GPIO_V2_LINE_EVENT_RISING_EDGE), handle, input.lastEdgeAt, 0});
  }
  if (!hadGap) return;
  const Report::Type level = levelReport(gpio::read(input.request));
  if (level != reports.back().type) reports.push_back({level, handle, monotonicNow(), 0});
}

// Each line has its own kernel thread, so a gap in the numbers may yet be filled. The decoder judges whole frames.
void EdgeReader::readPulses(int handle, Input& input, std::vector<Report>& reports) {
  gpio_v2_line_event events[gpio::PULSE_QUEUE];
  for (std::size_t index = 0, count = readEvents(input.request, events); index < count; ++index) {
    const gpio_v2_line_event& event = events[index];
    const Report::Type type = event.offset == input.secondOffset ? Report::secondPulse : Report::firstPulse;
    reports.push_back({type, handle, static_cast<Nanos>(event.timestamp_ns), event.seqno});
  }
}

void EdgeReader::readMailbox(int, Input& input, std::vector<Report>& reports) {
  Report posted[256];
  while (const std::size_t count = readEvents(input.request, posted)) {
    reports.insert(reports.end(), posted, posted + count);
  }
}

}  // namespace homewire
