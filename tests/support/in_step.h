#pragma once

#include <thread>

#include "util/communicator.h"

namespace twostage::testing {

/// Runs `count` replicas to their ends, each on a thread, and returns what each has returned.
template <typename Body>
auto on_replicas(int count, Body body) {
  const Stop stop;
  Mailboxes mailboxes(count, nullptr, 0);
  std::vector<std::invoke_result_t<Body, Communicator&>> results(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int index = 0; index < count; ++index) {
    threads.emplace_back([&, index] {
      Communicator group(mailboxes, index, stop);
      results[index] = body(group);
    });
  }
  for (std::thread& thread : threads) thread.join();
  return results;
}

}  // namespace twostage::testing
