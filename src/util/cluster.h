#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <vector>

namespace twostage {

struct MpiModule;

using Bytes = std::vector<char>;

namespace messages {
/// Commands arrive in order. A halt is read while a rank is at work. The channels from kReplicas on
/// are the replicas'.
enum Channel { kCommand, kReport, kHalt, kReplicas };
}  // namespace messages

/// This process as one rank of an MPI job. Safe to share between threads.
class Cluster {
 public:
  /// This process's rank, if a launcher started it as one of several.
  static std::optional<int> launched_rank();
  /// The one that exists, or null.
  static Cluster* current();

  /// Joins the job.
  explicit Cluster(const MpiModule& mpi);
  /// Waits for all ranks to leave, unless the job was abandoned.
  ~Cluster();

  int rank() const { return rank_; }
  int size() const { return size_; }
  void send(int rank, int channel, const Bytes& bytes);
  /// As send(), but it never waits for the receiver.
  void post(int rank, int channel, const Bytes& bytes);
  /// Waits for a message, soon without using the processor, until `give_up` says so.
  std::optional<Bytes> receive(int rank, int channel, const std::function<bool()>& give_up);
  void log_traffic() const;

  /// Some rank is not to be waited for. The launcher ends the job with an error once this process exits.
  void abandon() { abandoned_ = true; }
  bool abandoned() const { return abandoned_; }

 private:
  /// What this rank has sent and received.
  struct Traffic {
    long messages = 0;
    long bytes = 0;
  };

  void transmit(int rank, int channel, const Bytes& bytes, void (*how)(int, int, const char*, int));
  std::optional<Bytes> poll(int rank, int channel);

  const MpiModule& mpi_;
  mutable std::mutex mutex_;
  int rank_ = 0;
  int size_ = 1;
  bool abandoned_ = false;
  Traffic traffic_;
};

}  // namespace twostage
