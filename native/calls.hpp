// Reads the arguments of a call from JavaScript. Its times are microseconds.
#pragma once

#include <napi.h>

#include <cmath>

#include "gpio.hpp"

namespace homewire {

using Call = const Napi::CallbackInfo&;

inline std::string text(Call call, int index) { return call[index].As<Napi::String>(); }
inline double number(Call call, int index) { return call[index].As<Napi::Number>(); }
inline int integer(Call call, int index) { return call[index].As<Napi::Number>(); }
inline gpio::Line lineOf(Call call) { return {text(call, 0), static_cast<unsigned>(integer(call, 1))}; }

inline Nanos nanos(Call call, int index) {
  const double micros = number(call, index);
  return std::isfinite(micros) ? std::llround(micros) * 1000 : NEVER;
}

inline gpio::Pull pullOf(Napi::Value value) {
  const std::string word = value.As<Napi::String>();
  return word == "up" ? gpio::Pull::up : word == "down" ? gpio::Pull::down : gpio::Pull::none;
}

}  // namespace homewire
