#include "oracle/parallel/stop_relay.h"

#include <condition_variable>

#include "oracle/parallel/messages.h"

namespace twostage {

StopRelay::StopRelay(Cluster& cluster, std::vector<int> peers, long run, const Stop& stop,
                     const std::atomic<bool>* signalled)
    : cluster_(cluster),
      peers_(std::move(peers)),
      run_(run),
      stop_(stop),
      signalled_(signalled),
      thread_([this](const std::stop_token& token) { relay(token); }) {}

void StopRelay::listen() const {
  if (signalled_ != nullptr && *signalled_) stop_.request(StopReason::Interrupted);
  for (const int peer : peers_) {
    std::optional<Bytes> bytes = cluster_.receive(peer, messages::kHalt, [] { return true; });
    if (!bytes) continue;
    const auto halt = messages::Unpacker(std::move(*bytes)).next<messages::Halt>();
    if (halt.run == run_) stop_.request(halt.reason);
  }
}

void StopRelay::relay(const std::stop_token& token) const {
  constexpr std::chrono::milliseconds kPeriod{20};
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any ended;
  for (listen(); !stop_.requested(); listen()) {
    if (ended.wait_for(lock, token, kPeriod, [&] { return token.stop_requested(); })) return;
  }
  const Bytes halt = messages::Packer()(messages::Halt{run_, stop_.reason()}).bytes();
  for (const int peer : peers_) cluster_.send(peer, messages::kHalt, halt);
}

}  // namespace twostage
