// Reads all input lines through one descriptor, so that their edges can be merged by timestamp.
#pragma once

#include <sys/epoll.h>

#include <optional>
#include <unordered_map>
#include <vector>

#include "system.hpp"

namespace homewire {

struct Report {
  // Mirrored by REPORT in src/hardware/linux/addon.ts.
  enum Type { low, high, lost, failed, probe, firstPulse, secondPulse, polledLow, polledHigh, confirmed, busFailed };

  Type type;
  int handle;
  Nanos at;
  // For `lost`, how many edges. For a failure, the errno. For a pulse, its sequence number.
  // For a polled level, its line.
  unsigned detail;
};

class EdgeReader {
 public:
  EdgeReader();

  // Becomes readable when `collect` has something to give.
  int descriptor() const { return epoll_.get(); }

  // `secondOffset` is given for a pair of pulse lines.
  void add(int handle, Descriptor request, std::optional<unsigned> secondOffset = std::nullopt);
  // A pipe on which another thread sends whole reports.
  void addMailbox(int handle, Descriptor pipe);
  void remove(int handle);
  bool read(int handle) const;

  // Makes a `probe` report come the way that edges do.
  void sendProbe();

  // Replaces `reports` with all that is waiting, oldest first.
  void collect(std::vector<Report>& reports, bool takeProbe);

 private:
  struct Input {
    Descriptor request;
    void (*readInto)(int handle, Input& input, std::vector<Report>& reports);
    std::optional<unsigned> secondOffset;
    std::uint32_t lastSequence = 0;
    Nanos lastEdgeAt = 0;
  };

  void watch(int descriptor, int handle);
  static void readEdges(int handle, Input& input, std::vector<Report>& reports);
  static void readPulses(int handle, Input& input, std::vector<Report>& reports);
  static void readMailbox(int handle, Input& input, std::vector<Report>& reports);

  Descriptor epoll_;
  Descriptor probe_;
  std::unordered_map<int, Input> inputs_;
  std::vector<epoll_event> ready_;
};

}  // namespace homewire
