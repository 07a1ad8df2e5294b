#include "bus.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <thread>

namespace homewire {
namespace {

// After a change the inputs are polled faster, so that a debounce sees many samples and a knob loses fewer steps.
constexpr Nanos LIVELY_INTERVAL = SECOND / 500;
constexpr Nanos LIVELY_TIME = SECOND / 10;

}  // namespace

Bus::Bus(int handle, Descriptor mailbox, Nanos pollInterval)
    : handle_(handle),
      mailbox_(std::move(mailbox)),
      wake_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")),
      pollInterval_(pollInterval) {}

void Bus::start(const std::shared_ptr<Bus>& bus) {
  std::thread([bus] { bus->run(); }).detach();
}

void Bus::enqueue(Work work) {
  {
    const std::lock_guard lock(mutex_);
    jobs_.emplace_back(++lastOrder_, std::move(work));
  }
  eventfd_write(wake_.get(), 1);
}

void Bus::watch(std::string chipPath, std::string consumer, std::vector<gpio::Input> lines) {
  enqueue([this, chipPath, consumer, lines] {
    inputs_.reset();
    reported_.reset();
    if (!lines.empty()) inputs_.emplace(chipPath, consumer, lines);
    pollAt_ = inputs_ ? 0 : NEVER;
  });
}

void Bus::put(std::string path, std::string text) {
  enqueue([path, text] { writeAttribute(path, text); });
}

void Bus::add(int id, BusTarget target, double duty, Nanos until) {
  {
    const std::lock_guard lock(mutex_);
    wishes_[id] = {duty, target.offDuty, until, std::nullopt};
  }
  enqueue([this, id, target, duty] {
    std::unique_lock lock(mutex_);
    const Wish wish = wishes_.at(id);
    lock.unlock();
    const bool isOver = wish.duty == wish.offDuty || wish.until <= monotonicNow();
    outputs_.try_emplace(id, target, isOver ? wish.offDuty : duty);
  });
}

void Bus::set(int id, double duty, Nanos until) {
  {
    const std::lock_guard lock(mutex_);
    Wish& wish = wishes_.at(id);
    // Going on takes its place behind all that was asked before it, and a fade keeps the place that it has.
    if (duty != wish.duty && (!wish.order || wish.duty == wish.offDuty)) wish.order = ++lastOrder_;
    wish.duty = duty;
    wish.until = until;
  }
  eventfd_write(wake_.get(), 1);
}

void Bus::remove(int id) {
  enqueue([this, id] {
    outputs_.erase(id);
    const std::lock_guard lock(mutex_);
    wishes_.erase(id);
  });
}

void Bus::confirm(bool refreshes) {
  enqueue([this, refreshes] {
    if (inputs_) poll(true);
    else if (!outputs_.empty()) outputs_.begin()->second.check();
    if (refreshes) {
      for (const auto& [id, output] : outputs_) output.refresh();
    }
    post(Report::confirmed, 0, true);
  });
}

void Bus::stop() {
  {
    const std::lock_guard lock(mutex_);
    for (auto& [id, wish] : wishes_) {
      if (wish.until != NEVER) wish.until = 0;
    }
  }
  enqueue([this] { isStopped_ = true; });
}

void Bus::run() {
  nameThreadAndBlockSignals("homewire-bus");
  int failure = 0;
  try {
    while (!isStopped_) {
      Nanos wakeAt = NEVER;
      if (const Work work = nextWork(wakeAt)) work();
      else sleepUntil(wakeAt);
    }
  } catch (const std::system_error& error) {
    failure = error.code().value();
  }
  // Before the report, so that the lines are free for the next try.
  outputs_.clear();
  inputs_.reset();
  if (failure != 0) post(Report::busFailed, failure, true);
}

Bus::Work Bus::nextWork(Nanos& wakeAt) {
  const std::lock_guard lock(mutex_);
  const Nanos now = monotonicNow();
  const auto writing = [this](int id) -> Work {
    Wish& wish = wishes_.at(id);
    wish.order.reset();
    return [this, id, duty = wish.duty] { outputs_.at(id).write(duty); };
  };

  std::optional<int> oldest;
  Order oldestOrder = jobs_.empty() ? ~Order{0} : jobs_.front().first;
  wakeAt = pollAt_;
  for (auto& [id, wish] : wishes_) {
    if (wish.until <= now) wish = {wish.offDuty, wish.offDuty, NEVER, ++lastOrder_};
    wakeAt = std::min(wakeAt, wish.until);
    if (!wish.order || outputs_.count(id) == 0) continue;
    if (wish.duty == wish.offDuty) return writing(id);
    if (*wish.order < oldestOrder) std::tie(oldest, oldestOrder) = std::pair(id, *wish.order);
  }

  // On a slow bus, polls and other work take turns.
  const bool hasOtherWork = oldest || !jobs_.empty();
  hasJustPolled_ = pollAt_ <= now && !(hasJustPolled_ && hasOtherWork);
  if (hasJustPolled_) return [this] { poll(false); };
  if (oldest) return writing(*oldest);
  if (jobs_.empty()) return {};
  Work job = std::move(jobs_.front().second);
  jobs_.pop_front();
  return job;
}

void Bus::sleepUntil(Nanos time) {
  pollfd watched[] = {{wake_.get(), POLLIN, 0}, {inputs_ ? inputs_->descriptor() : -1, POLLIN, 0}};
  pollUntil(watched, 2, time);
  eventfd_t count;
  if (watched[0].revents != 0) eventfd_read(wake_.get(), &count);
  if (watched[1].revents == 0) return;
  // An interrupt only prompts a read, since the driver may have taken a bus error for an edge.
  inputs_->forgetInterrupts();
  pollAt_ = 0;
}

void Bus::poll(bool mustArrive) {
  std::uint64_t levels = inputs_->read();
  if (reported_ && levels != *reported_) {
    // A change counts once a second read agrees, so that one garbled transfer is no press.
    const std::uint64_t doubtful = levels ^ inputs_->read();
    levels = (levels & ~doubtful) | (*reported_ & doubtful);
    livelyUntil_ = monotonicNow() + LIVELY_TIME;
  }
  const bool isFirst = !reported_;
  if (isFirst) reported_ = ~levels;
  for (std::size_t index = 0; index < inputs_->lines().size(); ++index) {
    const std::uint64_t bit = std::uint64_t{1} << index;
    const Report::Type type = levels & bit ? Report::polledHigh : Report::polledLow;
    if ((levels ^ *reported_) & bit && post(type, inputs_->lines()[index].offset, mustArrive || isFirst)) {
      *reported_ ^= bit;
    }
  }
  *reported_ &= gpio::maskOf(inputs_->lines().size());
  const Nanos now = monotonicNow();
  pollAt_ = now + (now < livelyUntil_ ? std::min(LIVELY_INTERVAL, pollInterval_) : pollInterval_);
}

// The mailbox is full only while JavaScript hangs. A level is then left for a later poll, so that deadlines are met.
bool Bus::post(Report::Type type, unsigned detail, bool mustArrive) {
  const Report report{type, handle_, monotonicNow(), detail};
  while (write(mailbox_.get(), &report, sizeof report) < 0) {
    if (errno != EAGAIN || !mustArrive) return false;
    pollfd room{mailbox_.get(), POLLOUT, 0};
    pollUntil(&room, 1, NEVER);
  }
  return true;
}

}  // namespace homewire
