#pragma once

#include <thread>

#include "engines/engine.h"
#include "oracle/parallel/messages.h"
#include "util/communicator.h"

namespace twostage {

/// The threads that hold a process's replicas, apart from its first. They start after a moment, by which most
/// runs are over, and are stopped when this is destroyed.
class ReplicaThreads {
 public:
  using Replica = std::function<void(Communicator&, const Stop&)>;

  /// For the `count` replicas from `first` on.
  ReplicaThreads(Mailboxes& mailboxes, int first, int count, Replica replica);
  ReplicaThreads(const ReplicaThreads&) = delete;
  ReplicaThreads& operator=(const ReplicaThreads&) = delete;
  ~ReplicaThreads() { stop_.request(StopReason::Interrupted); }

 private:
  std::jthread start(int index, std::function<void(const std::stop_token&)> body);
  void launch(const std::stop_token& token, int first, int count);
  void run(int index);

  Mailboxes& mailboxes_;
  Replica replica_;
  Stop stop_;
  std::jthread launcher_;
};

/// What a run's replicas are for. Either may be null.
struct ReplicaRoles {
  Communicator* engine = nullptr;     ///< Run::group.
  Communicator* evaluator = nullptr;  ///< For the subproblems that they divide while in step.
};

/// Starts the replicas of a run, as far as its engine has use for them.
class Replicas {
 public:
  Replicas(const Task& task, const Engine& engine, const Stop& stop, bool may_use_ranks);
  Replicas(const Replicas&) = delete;
  Replicas& operator=(const Replicas&) = delete;
  ~Replicas();

  /// Each replica's, the first one's too.
  const Options& options() const { return options_; }
  /// The first replica's; null where there is no other.
  const ReplicaRoles& roles() const { return roles_; }

 private:
  Options options_;
  Cluster* cluster_ = nullptr;
  long run_ = 0;
  std::optional<Mailboxes> mailboxes_;
  std::optional<ReplicaThreads> threads_;
  std::optional<Communicator> group_;
  ReplicaRoles roles_;
};

/// Runs a later rank's replicas, as the first rank has asked in `message`. A `signalled` that turns true
/// stops the run.
void serve_as_replicas(Cluster& cluster, messages::Unpacker& message, const std::atomic<bool>& signalled);

}  // namespace twostage
