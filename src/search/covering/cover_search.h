// The hitting-set search over a level of binary columns (Israeli and Wood 2002). It solves no LP of its own.
//
// A node is a set of moves, and its subtree adds open ones. A threat *counts* at a node if it costs as much
// as the cutoff concedes. A better decision must escape every such threat, so the search branches on the
// escapes of the one that has fewest, and leaves a node where the budget cannot pay for them all. Only a
// decision against which no threat counts is judged.
#pragma once

#include <deque>

#include "model/technique.h"
#include "search/covering/moves.h"
#include "search/covering/threats.h"
#include "search/sharing/shared_dive.h"

namespace twostage::covering {

/// Without it, a threat serves only the node that has found it.
inline const Technique kThreatPool{"threat-pool", Technique::Kind::Bound};

/// The levels below, as the search sees them.
class Opponent {
 public:
  virtual ~Opponent() = default;

  /// Only decisions that cost less matter. −∞ ends the search.
  virtual double cutoff() const = 0;
  /// The least that the levels below can cost.
  virtual double floor() const = 0;
  /// Puts a decision that meets its rows on record, unless the levels below cost `enough`. The last of the
  /// threats costs that much, or what the decision's reaction does. There is none after a failure.
  /// The threats are to serve the decisions that make other moves of `open`.
  virtual std::vector<Threat> judge(const Moves& moves, const ColumnSet& open, double enough) = 0;

  struct Request {
    double enough = 0;
    std::span<const double> weights;  ///< By column: how much it is worth that it be no escape.
    int refinements = 0;              ///< Further solves that may be spent on that.
  };
  /// A threat to the decision that has few escapes, found without a proof of anything.
  virtual std::optional<Threat> seek(const Moves& /*moves*/, const Request& /*request*/) {
    return std::nullopt;
  }
  /// A guess at the work of one seek(); infinite where it has none.
  virtual double seeking_work() const { return kInfinity; }
  /// As Lp::work().
  virtual long work() const = 0;
};

class CoverSearch {
 public:
  struct Goal {
    double target = kInfinity;  ///< Only decisions below it are sought.
    long nodes = std::numeric_limits<long>::max();
    long work = std::numeric_limits<long>::max();
    long judgements = std::numeric_limits<long>::max();
  };

  CoverSearch(Moves moves, Opponent& opponent, bool pooling, const Stop& stop);

  /// Goes back to rest, in the context that `point` gives. Earlier threats stay unless it `forgets` them.
  void begin(std::span<const double> point, bool forgets = false);
  /// Complete: nothing lies below the target and the cutoff. The goal's limits are for this call.
  Termination search(const Goal& goal);
  /// The same, shared among replicas, and with no bound. `pause` is called now and then.
  SearchResult search_together(sharing::Replica replica, const Goal& goal, std::function<void()> pause);
  /// Judges the decision that makes those of `moves` that are open, unless a threat counts against it.
  Termination probe(const ColumnSet& moves, double target);

  const Moves& moves() const { return moves_; }
  /// After begin().
  int most_moves() const { return moves_.most_moves(movable_); }
  double least_cost() const { return moves_.least_cost(movable_); }
  long nodes() const { return nodes_; }
  /// As Lp::work(), without the opponent's.
  long own_work() const { return work_; }
  long work() const { return work_ + opponent_.work(); }

 private:
  /// A node on the current path.
  struct Frame {
    ColumnSet open;
    std::vector<int> standing;  ///< The threats that the node has not escaped.
    ColumnSet ways_out;         ///< Once the node is judged, every better decision makes one of these moves.
    bool judged = false;
    int most_moves = 0;
    int smallest = -1;  ///< Of the threats that count, the one with the fewest open escapes.
    int smallest_size = 0;
    ColumnSet claimed;  ///< The columns whose whole price the threats claim.
    int claims = 0;
  };

  double cutoff() const { return std::min(goal_.target, opponent_.cutoff()); }
  double enough(const Frame& frame) const { return cutoff() - moves_.least_cost(frame.open); }
  bool counts(int threat, double enough) const {
    return pool_.cost(threat) >= enough &&
           (!pool_.has_premises(threat) || pool_.premises(threat).lies_in(moves_.moved()));
  }
  Frame& frame() { return frames_[depth_]; }
  static void update_mean(double& mean, double value, double weight = 0.05) {
    mean += (mean == 0 ? 1 : weight) * (value - mean);
  }

  void start_at_root(const Goal& goal);
  bool may_go_on();
  void explore();
  void explore_below(std::span<const int> columns);
  bool descend(int column);
  bool survey();
  bool claim_prices();
  int branching_column();

  void answer();
  bool strengthen();
  bool seek(bool disjoint);
  void judge();
  double subtree_work(int most_moves) const;
  void learn(const Threat& threat, const ColumnSet& moved);
  void forget_oldest();

  sharing::Subtree present_subtree();
  Termination explore_subtree(const sharing::Subtree& subtree);
  Bytes lessons();
  void take_lessons(const Bytes& lessons);

  Moves moves_;
  Opponent& opponent_;
  bool pooling_;
  const Stop& stop_;
  ThreatPool pool_;
  int told_ = 0;                ///< The threats before this one are known to the other replicas.
  std::vector<double> scores_;  ///< By column: how often it has lately been an escape.
  double score_step_ = 1;

  ColumnSet movable_;
  std::deque<Frame> frames_;
  int depth_ = 0;
  Goal goal_;
  Termination ending_ = Termination::Complete;
  std::optional<sharing::SharedDive> dive_;
  std::function<void()> pause_;
  long next_pause_ = 0;
  long nodes_ = 0;
  long judgements_ = 0;
  long work_ = 0;

  /// Running means, by which it decides whether to seek a threat.
  std::vector<double> subtree_work_;  ///< By the number of moves that were left.
  double seek_work_;
  double seek_success_ = 1;
  double judge_work_ = 0;

  std::vector<std::pair<int, int>> by_size_;  ///< The open escapes and the number of each threat that counts.
  std::vector<double> weights_;
  ColumnSet scratch_;
};

}  // namespace twostage::covering
