// A search is shared by *replicas*: threads and ranks that each run the whole engine, with an oracle and a
// checker of their own, and talk only by messages. The first one is the run that the user sees.
//
// They begin *in step*: each makes the same calls and gets the same results. They can then divide any hard
// subproblem among them. Once they have split a tree, each goes its own way.
#pragma once

#include <condition_variable>
#include <deque>
#include <string_view>

#include "util/cluster.h"
#include "util/stop.h"

namespace twostage {

/// Without it, replicas share from the first node on and report after each, so that small problems test the
/// sharing.
inline constexpr std::string_view kLongRounds = "long-rounds";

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

  void send(int to, Bytes bytes) { send(to, 0, std::move(bytes)); }
  /// Where the sender has left or the run is stopped, there is no message, and this replica leaves too. A
  /// limit or a signal that has stopped the sender then stops it as well.
  std::optional<Bytes> receive(int from) { return receive(from, 0); }
  void leave();
  bool has_left() const { return left_; }

  bool in_step() const { return in_step_ && !left_; }
  /// For replicas that were in step before their one search, and have made sure that they are alike again.
  void resume_step() {
    in_step_ = true;
    searches_ = 0;
  }
  /// Gives `part` to all replicas, and returns the parts of all. `task` is a hash of what they have divided.
  /// Where one has left or is at another task there is nothing, and this replica leaves too.
  std::optional<std::vector<Bytes>> all_gather(std::uint64_t task, const Bytes& part);
  /// Of all replicas on the tasks that they have divided, as Lp::work().
  long divided_work() const { return divided_work_; }
  void count_divided_work(long work) { divided_work_ += work; }

  /// Numbers the searches that are shared, from 0 on.
  long begin_search() {
    in_step_ = false;
    return searches_++;
  }
  bool has_searched() const { return searches_ > 0; }

 private:
  void send(int to, std::uint64_t task, Bytes bytes);
  std::optional<Bytes> receive(int from, std::uint64_t task);

  Mailboxes& mailboxes_;
  int index_;
  const Stop& stop_;
  bool left_ = false;
  bool in_step_ = true;
  long searches_ = 0;
  long divided_work_ = 0;
};

}  // namespace twostage
