// A search is shared by *replicas*: threads and ranks that each run the whole engine, with an oracle and a
// checker of their own, and talk only by messages. The first one is the run that the user sees.
#pragma once

#include <condition_variable>
#include <deque>

#include "util/cluster.h"
#include "util/stop.h"

namespace twostage::sharing {

/// Carries the messages of one process's replicas, in memory or over MPI. Those from one replica to another
/// arrive in order, and sending never waits.
class Mailboxes {
 public:
  /// Each rank of `cluster`, which may be null, holds `per_rank` replicas. `run` tells their messages from
  /// the late ones of an earlier run.
  Mailboxes(int per_rank, Cluster* cluster, long run);

  int replicas() const { return per_rank_ * (cluster_ != nullptr ? cluster_->size() : 1); }
  bool first_on_its_rank(int replica) const { return replica % per_rank_ == 0; }
  void send(int from, int to, Bytes bytes);
  /// Nothing once `stop` is requested.
  std::optional<Bytes> receive(int from, int to, const Stop& stop);

 private:
  bool on_one_rank(int from, int to) const { return from / per_rank_ == to / per_rank_; }
  int slot(int from, int to) const { return from % per_rank_ * per_rank_ + to % per_rank_; }

  int per_rank_;
  Cluster* cluster_;
  long run_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::vector<std::deque<Bytes>> local_;  ///< By slot.
};

/// One replica's end of the mailboxes. It leaves the group when it is destroyed.
class Communicator {
 public:
  Communicator(Mailboxes& mailboxes, int index, const Stop& stop)
      : mailboxes_(mailboxes), index_(index), stop_(stop) {}
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator() { leave(); }

  int index() const { return index_; }
  int size() const { return mailboxes_.replicas(); }
  bool first() const { return index_ == 0; }

  void send(int to, Bytes bytes);
  /// Where the sender has left or the run is stopped, there is no message, and this replica leaves too. A
  /// limit or a signal that has stopped the sender then stops it as well.
  std::optional<Bytes> receive(int from);
  void leave();
  bool has_left() const { return left_; }

  /// Numbers the searches that are shared, from 0 on.
  long begin_search() { return searches_++; }
  bool has_searched() const { return searches_ > 0; }

 private:
  Mailboxes& mailboxes_;
  int index_;
  const Stop& stop_;
  bool left_ = false;
  long searches_ = 0;
};

}  // namespace twostage::sharing
