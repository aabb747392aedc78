#include "util/cluster.h"

#include <cstdlib>
#include <thread>

#include "util/log.h"
#include "util/module.h"
#include "util/stop.h"

namespace twostage {
namespace {

/// A wait spins this long; then it sleeps, for a share of the time waited so far and at most kLongestNap.
constexpr double kSpinSeconds = 2e-3;
constexpr double kNapShare = 0.02;
constexpr double kLongestNap = 5e-3;
/// MPI counts in ints, so a longer message goes in parts. The last part is the one that is shorter.
constexpr std::size_t kPartBytes = 1 << 30;

Cluster* current_cluster = nullptr;

int environment_number(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
}

/// On one machine, looking for network hardware would take longer than most solves. The user's choice stands.
void prefer_shared_memory() {
  const int size = environment_number("OMPI_COMM_WORLD_SIZE");
  if (size == 0 || size != environment_number("OMPI_COMM_WORLD_LOCAL_SIZE")) return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self,vader", 0);
}

}  // namespace

std::optional<int> Cluster::launched_rank() {
  if (environment_number("OMPI_COMM_WORLD_SIZE") > 1) return environment_number("OMPI_COMM_WORLD_RANK");
  if (environment_number("PMI_SIZE") > 1) return environment_number("PMI_RANK");
  return std::nullopt;
}

Cluster* Cluster::current() {
  return current_cluster;
}

Cluster::Cluster(const MpiModule& mpi) : mpi_(mpi) {
  prefer_shared_memory();
  mpi_.start(&rank_, &size_);
  current_cluster = this;
}

Cluster::~Cluster() {
  current_cluster = nullptr;
  if (!abandoned_) mpi_.finish();
}

void Cluster::send(int rank, int channel, const Bytes& bytes) {
  transmit(rank, channel, bytes, mpi_.send);
}

void Cluster::post(int rank, int channel, const Bytes& bytes) {
  transmit(rank, channel, bytes, mpi_.post);
}

void Cluster::transmit(int rank, int channel, const Bytes& bytes, void (*how)(int, int, const char*, int)) {
  const std::lock_guard lock(mutex_);
  for (std::size_t sent = 0; sent <= bytes.size(); sent += kPartBytes) {
    how(rank, channel, bytes.data() + sent, static_cast<int>(std::min(kPartBytes, bytes.size() - sent)));
  }
  traffic_ = {traffic_.messages + 1, traffic_.bytes + std::ssize(bytes)};
}

std::optional<Bytes> Cluster::poll(int rank, int channel) {
  const std::lock_guard lock(mutex_);
  int size = mpi_.probe(rank, channel);
  if (size < 0) return std::nullopt;
  Bytes bytes;
  for (;; size = mpi_.probe(rank, channel)) {
    if (size < 0) continue;
    bytes.resize(bytes.size() + size);
    mpi_.receive(rank, channel, bytes.data() + bytes.size() - size, size);
    if (size < kPartBytes) break;
  }
  traffic_ = {traffic_.messages + 1, traffic_.bytes + std::ssize(bytes)};
  return bytes;
}

std::optional<Bytes> Cluster::receive(int rank, int channel, const std::function<bool()>& give_up) {
  const Stop clock;
  for (;;) {
    if (std::optional<Bytes> bytes = poll(rank, channel)) return bytes;
    if (give_up()) return std::nullopt;
    const double waited = clock.elapsed();
    if (waited < kSpinSeconds) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::duration<double>(std::min(kLongestNap, kNapShare * waited)));
    }
  }
}

void Cluster::log_traffic() const {
  const std::lock_guard lock(mutex_);
  log::detail("Ranks: {} messages of {} bytes in all so far.", traffic_.messages, traffic_.bytes);
}

}  // namespace twostage
