// Replicas work in rounds of counted work, and after each tell one another how they stand. A replica reads
// the reports of some rounds ago, so it seldom waits, and what it reads never depends on the clock: a run
// repeats.
#pragma once

#include "search/tree.h"
#include "util/communicator.h"

namespace twostage::sharing {

/// The work up to which each replica searches as if it were alone. They then have the same cuts, pseudo-costs
/// and pools without having sent any, and a search that ends sooner has waited for nobody.
inline constexpr long kRampUp = 30'000'000;

/// What the balancer needs of a run: its group, and a way to pass incumbents on.
struct Replica {
  Communicator* group = nullptr;  ///< Null where the search is not shared.
  const Stop& stop;
  bool long_rounds = true;
  Progress* progress = nullptr;
  std::function<double()> value;  ///< Of the incumbent.
  std::function<Bytes()> incumbent;
  std::function<void(Bytes)> offer;  ///< Another replica's incumbent.
};

/// One replica's part of a search.
struct Load {
  SearchResult search;  ///< NodeLimit stands for a part that has work left.
  long subtrees = 0;
  double cutoff = kInfinity;
  long work = 0;  ///< So far.
};

class Subtrees {
 public:
  virtual Load load() const = 0;
  /// Gives up some of the waiting subtrees.
  virtual Bytes give() = 0;
  virtual void take(Bytes subtrees) = 0;
  /// What this part of the search has learnt since the last call that holds in all parts, such as replies.
  virtual Bytes lessons() = 0;
  virtual void learn(const Bytes& lessons) = 0;

 protected:
  ~Subtrees() = default;
};

class LoadBalancer {
 public:
  enum class Mode {
    Split,  ///< Each replica has a part of one search.
    Race,   ///< Each has a whole search of its own, and the best bound counts.
  };

  /// `model` is a hash of what the subtrees refer to. Replicas that differ in it part company.
  LoadBalancer(Replica replica, Subtrees& subtrees, std::uint64_t model, Mode mode = Mode::Split);

  /// Waits for all replicas to come to this search, and deals subtrees out. False where one never comes, and
  /// then no subtree has left.
  bool meet();
  long round_work() const;
  /// Ends the search once there are so many nodes in all, or once each replica has had so much more work.
  void limit(long nodes, long work);
  /// False once this replica has left the group, or the search has ended, which it does for all in one round.
  bool end_round();
  /// The whole search. Without the group, only the bound and the counts hold.
  const SearchResult& result() const { return result_; }
  /// By replica. Once end_round() has said false, all that are still in the group see the same.
  std::span<const Load> loads() const { return loads_; }

 private:
  struct Report;

  bool synchronise();
  bool deal();
  void post(bool gives);
  bool read();
  void note(int replica, const Load& load);
  void sum_up();
  void choose_taker();
  bool half_are_idle() const;
  bool seems_over() const;
  bool cutoffs_agree() const;

  Replica replica_;
  Communicator& group_;
  Subtrees& subtrees_;
  Mode mode_;
  std::uint64_t fingerprint_;
  std::deque<Load> unread_;         ///< This replica's own, of the rounds that it has not read yet.
  std::vector<Load> loads_;         ///< By replica, of the last round read.
  std::vector<long> served_;        ///< By replica: the round in which it was last chosen to take subtrees.
  std::deque<double> bounds_;       ///< Of the rounds whose subtrees may still be under way.
  double known_value_ = kInfinity;  ///< The best that all replicas have been told of.
  int taker_ = -1;
  long rounds_read_ = 0;
  long work_ = 0;
  long longest_round_ = 0;  ///< That any replica has lately needed, for a step that it could not break off.
  long node_limit_ = std::numeric_limits<long>::max();
  long work_left_ = std::numeric_limits<long>::max();
  SearchResult result_{Termination::NodeLimit};
};

}  // namespace twostage::sharing
