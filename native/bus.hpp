// The thread of one chip on a bus: it polls the inputs, makes the writes and meets their deadlines.
// No call waits for the bus. The thread ends at the first failure, which it reports.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "bus_lines.hpp"
#include "edge_reader.hpp"

namespace homewire {

class Bus {
 public:
  // Reports go to `mailbox`, under `handle`.
  Bus(int handle, Descriptor mailbox, Nanos pollInterval);
  // The thread shares the ownership, since nobody can wait for one that is stuck.
  static void start(const std::shared_ptr<Bus>& bus);

  // These take effect in the order of the calls, except that going off comes first.
  void watch(std::string chipPath, std::string consumer, std::vector<gpio::Input> lines);
  void put(std::string path, std::string text);
  void add(int id, BusTarget target, double duty, Nanos until);
  // Replaces a write that is still waiting.
  void set(int id, double duty, Nanos until);
  void remove(int id);
  // Answered by a `confirmed` report, after a fresh look at the chip.
  void confirm(bool refreshes);
  // Ends what has a deadline, and then the thread.
  void stop();

 private:
  using Order = std::uint64_t;
  using Work = std::function<void()>;

  struct Wish {
    double duty;
    double offDuty;
    Nanos until;
    // Set while it has yet to be written.
    std::optional<Order> order;
  };

  void enqueue(Work work);
  void run();
  // Empty if there is nothing to do before `wakeAt`.
  Work nextWork(Nanos& wakeAt);
  void sleepUntil(Nanos time);
  void poll(bool mustArrive);
  bool post(Report::Type type, unsigned detail, bool mustArrive);

  const int handle_;
  const Descriptor mailbox_;
  const Descriptor wake_;
  const Nanos pollInterval_;

  std::mutex mutex_;
  std::deque<std::pair<Order, Work>> jobs_;
  std::map<int, Wish> wishes_;
  Order lastOrder_ = 0;

  // The thread's own.
  std::map<int, BusOutput> outputs_;
  std::optional<BusInputs> inputs_;
  std::optional<std::uint64_t> reported_;
  Nanos pollAt_ = NEVER;
  Nanos livelyUntil_ = 0;
  bool hasJustPolled_ = false;
  bool isStopped_ = false;
};

}  // namespace homewire
