// What JavaScript can tell a bus thread. The types are BusMessage in src/hardware/linux/addon.ts.
#pragma once

#include "bus.hpp"
#include "calls.hpp"

namespace homewire {

inline std::vector<gpio::Input> inputsIn(Napi::Array list) {
  std::vector<gpio::Input> inputs;
  for (std::uint32_t index = 0; index < list.Length(); ++index) {
    const Napi::Object input = list.Get(index).ToObject();
    inputs.push_back({input.Get("offset").ToNumber().Uint32Value(), pullOf(input.Get("pull"))});
  }
  return inputs;
}

inline BusTarget targetIn(Napi::Object target) {
  const auto textAt = [&](const char* key) { return target.Has(key) ? target.Get(key).ToString().Utf8Value() : ""; };
  const auto numberAt = [&](const char* key) { return target.Has(key) ? target.Get(key).ToNumber().DoubleValue() : 0; };
  return {textAt("path"),     numberAt("fullScale"),        textAt("periodFile"),       unsigned(numberAt("offset")),
          textAt("consumer"), numberAt("isOpenDrain") == 1, numberAt("readsBack") == 1, numberAt("offDuty")};
}

// The call's first argument is the bus's handle.
inline void passToBus(Bus& bus, Call call) {
  const std::string verb = text(call, 1);
  if (verb == "set") bus.set(integer(call, 2), number(call, 3), nanos(call, 4));
  if (verb == "add") bus.add(integer(call, 2), targetIn(call[5].ToObject()), number(call, 3), nanos(call, 4));
  if (verb == "remove") bus.remove(integer(call, 2));
  if (verb == "put") bus.put(text(call, 2), text(call, 3));
  if (verb == "watch") bus.watch(text(call, 2), text(call, 3), inputsIn(call[4].As<Napi::Array>()));
  if (verb == "confirm") bus.confirm(call[2].ToBoolean());
}

}  // namespace homewire
