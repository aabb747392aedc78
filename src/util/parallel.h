#pragma once

#include <functional>

namespace twostage {

/// The number of cores that this process may use.
int available_cores();

/// Starts the threads in the background, for a run that will need them soon. Later calls do nothing.
void start_threads(int threads);

/// How many of `threads` pay for a loop that takes `work`, as Lp::work(). It depends on whether they have
/// started, so no result may depend on it.
int threads_for(long work, int threads);

/// Runs task(0) … task(count − 1) on up to `threads` threads, and returns when all have ended. They begin
/// in that order. With one thread or one task, no thread is started. An exception reaches the caller.
void parallel_for(int threads, int count, const std::function<void(int)>& task);

}  // namespace twostage
