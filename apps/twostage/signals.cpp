#include "signals.h"

#include <poll.h>
#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <string_view>

#include "console.h"

namespace twostage::app {
namespace {

/// After a signal, a timer ticks four times a second.
constexpr timeval kCountdownTick{0, 250'000};
constexpr int kTicksToLastResort = 40;
constexpr int kTicksForBlockedOutput = 2;
constexpr int kSignalStackBytes = 1 << 16;

const Stop* signalled_stop = nullptr;
std::atomic<int> first_crash{0};
std::atomic_flag counting_down;

void count_down() {
  const bool counting = counting_down.test_and_set();
  const itimerval timer{kCountdownTick, kCountdownTick};
  if (!counting) setitimer(ITIMER_REAL, &timer, nullptr);
}

void on_interrupt(int /*signal*/, siginfo_t* /*cause*/, void* /*context*/) {
  signalled_stop->request(StopReason::Interrupted);
  count_down();
}

void on_crash(int signal, siginfo_t* cause, void* /*context*/) {
  int none = 0;
  first_crash.compare_exchange_strong(none, signal);
  count_down();
  if (cause->si_code == SI_USER) return;  // sent by kill: the thread is sound, and may hold a lock
  while (true) pause();
}

/// Standard error may be the same blocked pipe.
[[noreturn]] void give_up(std::string_view message) {
  pollfd errors{STDERR_FILENO, POLLOUT, 0};
  const bool writable = poll(&errors, 1, 0) > 0;
  [[maybe_unused]] const ssize_t written =
      writable ? write(STDERR_FILENO, message.data(), message.size()) : 0;
  _exit(kExitFailure);
}

void on_alarm(int /*signal*/, siginfo_t* /*cause*/, void* /*context*/) {
  static std::atomic<int> ticks{0};
  static std::atomic<int> blocked_ticks{0};
  static std::atomic<long> last_steps{0};
  const long steps = print_steps();
  blocked_ticks = steps % 2 == 1 && steps == last_steps ? blocked_ticks + 1 : 0;
  last_steps = steps;
  ++ticks;
  // The files are written before standard output, so only what nobody reads is lost.
  if (blocked_ticks >= kTicksForBlockedOutput)
    give_up("twostage: standard output is blocked, and is left unfinished after a signal\n");
  if (ticks >= kTicksToLastResort) give_up("twostage: the result could not be written after a signal\n");
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*)) {
  struct sigaction action {};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void catch_signals(const Stop& stop) {
  static std::array<char, kSignalStackBytes> memory;  // for when the crash is a full stack
  const stack_t stack{memory.data(), 0, memory.size()};
  sigaltstack(&stack, nullptr);
  signalled_stop = &stop;
  handle(SIGALRM, on_alarm);
  handle(SIGINT, on_interrupt);
  handle(SIGTERM, on_interrupt);
  const bool under_nohup = std::signal(SIGHUP, SIG_IGN) == SIG_IGN;
  if (!under_nohup) handle(SIGHUP, on_interrupt);
  for (const int signal : {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL}) handle(signal, on_crash);
}

int crash_signal() {
  return first_crash;
}

}  // namespace twostage::app
