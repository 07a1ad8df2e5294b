// What JavaScript sees. The types are in src/hardware/linux/addon.ts. Its times are microseconds.
#include <fcntl.h>
#include <malloc.h>
#include <napi.h>
#include <sys/timex.h>
#include <uv.h>

#include <optional>

#include "bus_calls.hpp"
#include "calls.hpp"
#include "edge_reader.hpp"
#include "gpio.hpp"
#include "notify.hpp"
#include "timing_thread.hpp"

namespace homewire {
namespace {

// The one place where a C++ failure becomes an Error, with Node's usual `code`.
template <typename Body>
auto translatingErrors(Napi::Env env, Body body) {
  try {
    return body();
  } catch (const std::system_error& failure) {
    Napi::Error error = Napi::Error::New(env, failure.what());
    error.Set("code", uv_err_name(-failure.code().value()));
    throw error;
  } catch (const std::logic_error&) {
    throw Napi::Error::New(env, "the line has been released");
  }
}

// Owns every line that the process holds, and delivers their edges on the event loop.
// It lives until Node exits, so that a line is never let go by the garbage collector.
class Lines {
 public:
  static Napi::Value open(Call call) {
    auto* lines = new Lines(call);
    call.Env().AddCleanupHook([lines] { delete lines; });
    Napi::Object methods = Napi::Object::New(call.Env());
    lines->expose<&Lines::requestInput>(methods, "requestInput");
    lines->expose<&Lines::requestPulses>(methods, "requestPulses");
    lines->expose<&Lines::requestOutput>(methods, "requestOutput");
    lines->expose<&Lines::claimPwm>(methods, "claimPwm");
    lines->expose<&Lines::openBus>(methods, "openBus");
    lines->expose<&Lines::tellBus>(methods, "tellBus");
    lines->expose<&Lines::retune>(methods, "retune");
    lines->expose<&Lines::read>(methods, "read");
    lines->expose<&Lines::write>(methods, "write");
    lines->expose<&Lines::release>(methods, "release");
    lines->expose<&Lines::drain>(methods, "drain");
    lines->expose<&Lines::probe>(methods, "probe");
    lines->expose<&Lines::close>(methods, "close");
    return methods;
  }

  ~Lines() { shutDown(); }

 private:
  explicit Lines(Call call) : onReport_(Napi::Persistent(call[0].As<Napi::Function>())), context_(call.Env(), "gpio") {
    translatingErrors(call.Env(), [&] {
      reader_.emplace();
      timing_.emplace();
    });
    uv_loop_t* loop = nullptr;
    napi_get_uv_event_loop(call.Env(), &loop);
    auto poll = std::make_unique<uv_poll_t>();
    if (const int status = uv_poll_init(loop, poll.get(), reader_->descriptor())) {
      throw Napi::Error::New(call.Env(), uv_strerror(status));
    }
    poll_ = poll.release();
    poll_->data = this;
    uv_poll_start(poll_, UV_READABLE, onReadable);
  }

  template <Napi::Value (Lines::*Method)(Call)>
  static Napi::Value invoke(Call call) {
    Lines& lines = *static_cast<Lines*>(call.Data());
    if (!lines.poll_) throw Napi::Error::New(call.Env(), "the lines have been closed");
    return translatingErrors(call.Env(), [&] { return (lines.*Method)(call); });
  }

  template <Napi::Value (Lines::*Method)(Call)>
  void expose(Napi::Object methods, const char* name) {
    methods.Set(name, Napi::Function::New<invoke<Method>>(methods.Env(), name, this));
  }

  Napi::Value requestInput(Call call) {
    reader_->add(++lastHandle_, gpio::requestInput(lineOf(call), text(call, 2), pullOf(call[3])));
    return Napi::Number::New(call.Env(), lastHandle_);
  }

  Napi::Value requestPulses(Call call) {
    const auto second = static_cast<unsigned>(integer(call, 4));
    reader_->add(++lastHandle_, gpio::requestPulses(lineOf(call), second, text(call, 2), pullOf(call[3])), second);
    return Napi::Number::New(call.Env(), lastHandle_);
  }

  Napi::Value requestOutput(Call call) {
    const bool high = number(call, 3) != 0;
    const auto period = static_cast<Nanos>(number(call, 4));
    const Output::Drive drive = period > 0 ? Output::Drive::softwarePwm : Output::Drive::digital;
    Descriptor request = gpio::requestOutput(lineOf(call), text(call, 2), high, call[6].ToBoolean());
    return keep(call, std::make_shared<Output>(std::move(request), drive, period, number(call, 5), high));
  }

  Napi::Value claimPwm(Call call) {
    const auto period = static_cast<Nanos>(number(call, 1));
    constexpr double UNKNOWN = -1;
    Descriptor file = claimDutyFile(text(call, 0));
    const double offDuty = number(call, 2);
    return keep(call, std::make_shared<Output>(std::move(file), Output::Drive::kernelPwm, period, offDuty, UNKNOWN));
  }

  Napi::Value openBus(Call call) {
    int ends[2];
    checked(pipe2(ends, O_CLOEXEC | O_NONBLOCK), "pipe2");
    Descriptor posting(ends[1]);
    reader_->addMailbox(++lastHandle_, Descriptor(ends[0]));
    Bus::start(buses_[lastHandle_] = std::make_shared<Bus>(lastHandle_, std::move(posting), nanos(call, 0)));
    return Napi::Number::New(call.Env(), lastHandle_);
  }

  Napi::Value tellBus(Call call) {
    passToBus(*buses_.at(integer(call, 0)), call);
    return {};
  }

  Napi::Value retune(Call call) {
    outputs_.at(integer(call, 0))->retune(static_cast<Nanos>(number(call, 1)));
    return {};
  }

  Napi::Value keep(Call call, std::shared_ptr<Output> output) {
    outputs_[++lastHandle_] = std::move(output);
    return Napi::Number::New(call.Env(), lastHandle_);
  }

  Napi::Value read(Call call) { return Napi::Boolean::New(call.Env(), reader_->read(integer(call, 0))); }

  Napi::Value write(Call call) {
    const std::shared_ptr<Output>& output = outputs_.at(integer(call, 0));
    if (output->set(number(call, 1), nanos(call, 2))) timing_->serve(output);
    return {};
  }

  Napi::Value release(Call call) {
    reader_->remove(integer(call, 0));
    if (auto entry = outputs_.extract(integer(call, 0))) entry.mapped()->release();
    if (auto entry = buses_.extract(integer(call, 0))) entry.mapped()->stop();
    return {};
  }

  Napi::Value drain(Call) {
    deliver(false);
    return {};
  }

  Napi::Value probe(Call) {
    if (timing_->isHealthy()) reader_->sendProbe();
    return {};
  }

  Napi::Value close(Call) {
    shutDown();
    return {};
  }

  void shutDown() {
    if (!poll_) return;
    uv_close(reinterpret_cast<uv_handle_t*>(std::exchange(poll_, nullptr)),
             [](uv_handle_t* handle) { delete reinterpret_cast<uv_poll_t*>(handle); });
    timing_.reset();
    for (auto& [handle, output] : outputs_) output->release();
    outputs_.clear();
    for (auto& [handle, bus] : buses_) bus->stop();
    buses_.clear();
    reader_.reset();
  }

  static void onReadable(uv_poll_t* poll, int, int) {
    Lines& lines = *static_cast<Lines*>(poll->data);
    const Napi::Env env = lines.onReport_.Env();
    const Napi::HandleScope handles(env);
    try {
      translatingErrors(env, [&] { lines.deliver(true); });
    } catch (const Napi::Error& error) {
      napi_fatal_exception(env, error.Value());
    }
    // Its end runs the promises that the reports have settled. It is opened this late to keep it from before the outputs.
    const Napi::CallbackScope callback(env, lines.context_);
  }

  // Only the event loop's own poll answers a probe, since that is the path which the probe is to prove.
  void deliver(bool fromPoll) {
    // A drain from inside a report would let newer edges overtake the rest of this batch.
    if (std::exchange(isDelivering_, true)) return;
    const auto finish = [](Lines* lines) { lines->isDelivering_ = false; };
    const std::unique_ptr<Lines, decltype(finish)> whenDone(this, finish);
    const Napi::Env env = onReport_.Env();
    const napi_value listener = onReport_.Value();
    reader_->collect(reports_, fromPoll);
    for (const Report& report : reports_) {
      if (!poll_) return;
      // Node-API itself, since its C++ wrapper would double the cost of this call.
      napi_value values[4];
      napi_create_int32(env, report.type, &values[0]);
      napi_create_int32(env, report.handle, &values[1]);
      napi_create_double(env, static_cast<double>(report.at / 1000), &values[2]);
      napi_create_uint32(env, report.detail, &values[3]);
      if (napi_call_function(env, listener, listener, 4, values, nullptr) != napi_ok) throw Napi::Error::New(env);
    }
  }

  Napi::FunctionReference onReport_;
  Napi::AsyncContext context_;
  std::optional<EdgeReader> reader_;
  std::optional<TimingThread> timing_;
  std::unordered_map<int, std::shared_ptr<Output>> outputs_;
  std::unordered_map<int, std::shared_ptr<Bus>> buses_;
  std::vector<Report> reports_;
  uv_poll_t* poll_ = nullptr;
  int lastHandle_ = 0;
  bool isDelivering_ = false;
};

Napi::Value chipInfo(Call call) {
  const auto info = translatingErrors(call.Env(), [&] { return gpio::chipInfo(text(call, 0)); });
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("label", info.label);
  result.Set("lines", info.lines);
  return result;
}

Napi::Value lineInfo(Call call) {
  const auto info = translatingErrors(call.Env(), [&] { return gpio::lineInfo(lineOf(call)); });
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("used", info.used);
  result.Set("consumer", info.consumer);
  result.Set("isOutput", info.isOutput);
  return result;
}

Napi::Value peek(Call call) {
  return Napi::Boolean::New(call.Env(), translatingErrors(call.Env(), [&] { return gpio::peek(lineOf(call)); }));
}

void sendNotification(Call call) {
  translatingErrors(call.Env(), [&] { notify(text(call, 0), text(call, 1)); });
}

// As timedatectl judges it: a time daemon keeps the kernel's error estimate below its ceiling.
Napi::Value isClockSynchronised(Call call) {
  constexpr long ERROR_CEILING_MICROS = 16'000'000;
  timex clock{};
  return Napi::Boolean::New(call.Env(), adjtimex(&clock) >= 0 && clock.maxerror < ERROR_CEILING_MICROS);
}

// glibc keeps the megabytes that V8's parser has used and freed.
void returnFreeMemory(Call) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void exitNow(Call call) { _exit(integer(call, 0)); }

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("openLines", Napi::Function::New<Lines::open>(env));
  exports.Set("chipInfo", Napi::Function::New<chipInfo>(env));
  exports.Set("lineInfo", Napi::Function::New<lineInfo>(env));
  exports.Set("peek", Napi::Function::New<peek>(env));
  exports.Set("isClockSynchronised", Napi::Function::New<isClockSynchronised>(env));
  exports.Set("returnFreeMemory", Napi::Function::New<returnFreeMemory>(env));
  exports.Set("exitNow", Napi::Function::New<exitNow>(env));
  exports.Set("notify", Napi::Function::New<sendNotification>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(homewire, initialise)

}  // namespace homewire
