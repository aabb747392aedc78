// Chooses the pair to branch on by reliability branching (Achterberg, Koch and Martin 2005). A pair is tried
// in the LP until the rises of its two sides have been seen a few times, and from then on their means stand
// in. Where the multipliers are detached, it branches on a whole set of blocking sides at once.
#pragma once

#include "engines/complementarity/detached_dual.h"
#include "model/technique.h"

namespace twostage::complementarity {

inline const Technique kPairProbing{"pair-probing", Technique::Kind::Branching};
inline const Technique kBlockingSides{"blocking-sides", Technique::Kind::Branching};

class PairBranching {
 public:
  PairBranching(std::span<const Pair> pairs, std::vector<DetachedDual> duals, bool probes)
      : pairs_(pairs), duals_(std::move(duals)), probes_(probes), rises_(pairs.size()) {}

  /// Whether the node's idle sides leave some detached block no multipliers.
  bool lacks_multipliers(const Node& node);
  /// As violated_pairs(), with the detached multipliers that lean least on slack sides. Nothing where the
  /// node has no multipliers. A pair whose LP has failed counts as violated until it is decided.
  std::optional<std::vector<Entry>> find_violated(Node& node);

  /// Notes how far the last branching has raised the bound, if `node` is its first child.
  void learn(Node& node);
  /// Branches on one of the `violated` pairs, or decides one whose other side is of no use.
  void resolve(Node& node, std::span<const Entry> violated, double cutoff);
  /// False where all are decided.
  bool branch_on_any(Node& node) const;
  /// Decides the pairs that the node's bounds leave only one side of.
  void propagate(Node& node) const;
  /// As Lp::work().
  long work() const;

 private:
  /// Of the bound, for each unit by which the side moves its variable.
  struct MeanRise {
    double sum = 0;
    int count = 0;
  };
  /// The idle side, and then the tight one.
  using Sides = std::array<double, 2>;

  Sides moves(Node& node, int pair) const;
  Sides expected(Node& node, int pair) const;
  void note(int pair, int side, double rise, double move);
  void copy_idle_sides(const Node& node, DetachedDual& dual) const;
  double expected_tight_rise(Node& node, int pair) const;
  /// The slack side that the dual leans on and that would raise the bound most, or −1.
  int costliest_side(Node& node, const DetachedDual& dual) const;
  /// Tries the pair's tight side in the LP, if probing is on. Infinite where that is of no use.
  double tight_rise(Node& node, int pair, double cutoff);
  /// False where the dual leans on no slack side.
  bool branch_on_blockers(Node& node, DetachedDual& dual, double cutoff);

  std::span<const Pair> pairs_;
  std::vector<DetachedDual> duals_;
  bool probes_;
  std::vector<std::array<MeanRise, 2>> rises_;
  std::array<MeanRise, 2> overall_;
  struct {
    int pair = -1;
    int side = 0;
    int depth = 0;
    double move = 0;
    double objective = 0;
  } last_;
};

}  // namespace twostage::complementarity
