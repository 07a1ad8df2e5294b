// systemd's notification datagram, which Node cannot send.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>

#include <cstddef>
#include <string>

#include "system.hpp"

namespace homewire {

inline void notify(const std::string& socketPath, const std::string& message) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  if (socketPath.size() >= sizeof address.sun_path) throw std::system_error(ENAMETOOLONG, std::generic_category());
  socketPath.copy(address.sun_path, socketPath.size());
  if (address.sun_path[0] == '@') address.sun_path[0] = '\0';
  const auto length = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + socketPath.size());
  const Descriptor sender(checked(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), "socket"));
  const auto* destination = reinterpret_cast<const sockaddr*>(&address);
  checked(sendto(sender.get(), message.data(), message.size(), MSG_NOSIGNAL, destination, length), "sendto");
}

}  // namespace homewire
