#include "util/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>

#include "util/heap.h"
#include "util/log.h"
#include "util/module.h"

namespace twostage {
namespace {

/// What it costs to start the threads, and to wake them.
constexpr long kStartingWork = 2'000'000;
constexpr long kWakingWork = 10'000;

std::atomic<bool> threads_started{false};

/// Null where it cannot be loaded.
const ThreadsModule* threads_module() {
  static const ThreadsModule* const module = [] {
    const auto* loaded = static_cast<const ThreadsModule*>(load_module("threads"));
    if (loaded == nullptr)
      log::warn("libtwostage_threads.so cannot be loaded, so one thread does all the work");
    return loaded;
  }();
  return module;
}

int within_cores(int threads) {
  static const int cores = available_cores();
  return std::min(threads, cores);
}

/// Carries the tasks into the module, and the first exception out of it.
struct ParallelLoop {
  const std::function<void(int)>* task = nullptr;
  int count = 0;
  std::atomic<int> next{0};
  /// Read and written around each thread's turn, so that ThreadSanitizer sees the order that oneTBB keeps.
  std::atomic<int> turns{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;

  static void take_tasks(void* context) {
    auto& loop = *static_cast<ParallelLoop*>(context);
    loop.turns.load();
    prepare_thread_heap();
    try {
      for (int k = loop.next++; k < loop.count && !loop.failed; k = loop.next++) (*loop.task)(k);
    } catch (...) {
      if (!loop.failed.exchange(true)) loop.failure = std::current_exception();
    }
    ++loop.turns;
  }
};

}  // namespace

int available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void start_threads(int threads) {
  static std::atomic_flag asked;
  if (threads <= 1 || within_cores(threads) == 1 || asked.test_and_set()) return;
  try {
    static const std::jthread starter([threads] {
      const ThreadsModule* const module = threads_module();
      if (module != nullptr && module->start(within_cores(threads), prepare_thread_heap))
        threads_started = true;
    });
  } catch (const std::system_error& error) {
    log::detail("The threads start only when they are needed: {}", error.what());
  }
}

int threads_for(long work, int threads) {
  return threads > 1 && work >= (threads_started ? kWakingWork : kStartingWork) ? within_cores(threads) : 1;
}

void parallel_for(int threads, int count, const std::function<void(int)>& task) {
  if (threads <= 1 || count <= 1 || within_cores(threads) == 1 || threads_module() == nullptr) {
    for (int k = 0; k < count; ++k) task(k);
    return;
  }
  threads = within_cores(threads);
  const int turns = std::min(threads, count);
  ParallelLoop loop{&task, count};
  loop.turns.store(0);
  threads_module()->run(threads, turns, ParallelLoop::take_tasks, &loop);
  threads_started = true;
  if (loop.turns == turns && loop.failed) std::rethrow_exception(loop.failure);
}

}  // namespace twostage
