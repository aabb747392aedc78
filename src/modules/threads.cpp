#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <map>
#include <mutex>

#include "util/module.h"

namespace {

tbb::task_arena& arena_for(int threads) {
  static std::mutex mutex;
  static auto& arenas = *new std::map<int, tbb::task_arena>;  // they outlive the workers
  const std::lock_guard lock(mutex);
  return arenas.try_emplace(threads, threads).first->second;
}

bool start_workers(int threads, void (*greet)()) {
  try {
    for (int worker = 1; worker < threads; ++worker) arena_for(threads).enqueue(greet);
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

void run_in_arena(int threads, int count, void (*task)(void*), void* context) {
  arena_for(threads).execute([&] {
    tbb::parallel_for(
        0, count, [&](int /*turn*/) { task(context); }, tbb::simple_partitioner());
  });
}

}  // namespace

extern "C" const twostage::ThreadsModule twostage_threads{start_workers, run_in_arena};
