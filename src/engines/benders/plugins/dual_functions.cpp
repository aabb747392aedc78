// Each scenario keeps the branch-and-bound tree of its second stage as a dual function: see
// oracle/functions/dual_function.h. Its cuts lie below it in the node's box, so they are local.
#include "engines/benders/plugins/plugins.h"
#include "oracle/exact_stage.h"

namespace twostage::benders {
namespace {

bool has_small_second_stage(const Problem& problem) {
  constexpr int kFewColumns = 100;
  return problem.follower_columns() <= kFewColumns;
}

/// Integer L-shaped cuts do as well for less, apart from a small bilevel second stage.
bool needs_dual_functions(const Search& search) {
  const Run& run = search.run;
  if ((search.regime != Regime::Discrete && search.regime != Regime::Regions) ||
      !run.options.uses(kDualFunctions))
    return false;
  const bool integer_cuts = kIntegerCuts.applies(run);
  if (run.structure.recourse) return !integer_cuts && !run.structure.lp_follower;
  // Their row d·y ≤ φ cannot tell such ties apart.
  if (has_delicate_ties(Stage(run.problem))) return false;
  return !integer_cuts || has_small_second_stage(run.problem);
}

/// Makes the functions exact at an integral point that may be of use.
class DualFunctionRefinement final : public Plugin {
 public:
  explicit DualFunctionRefinement(Search& search) : search_(search) {}

  std::optional<Verdict> enforce(Candidate& candidate) override {
    Node& node = candidate.node;
    if (candidate.known.bound >= search_.target(node)) return std::nullopt;
    BlockBounds& bounds = search_.bounds_at(candidate);
    if (!is_due(node, bounds)) return std::nullopt;
    const long before = bounds.work();
    bounds.sweep(Query::Kind::Refinement, search_.target(node), search_.master.box(node));
    budget_.record(bounds.total() >= search_.target(node), bounds.work() - before);
    return std::nullopt;
  }

 private:
  /// The tree of a large second stage has no cuts, and may cost a hundred times what the oracle does. So it
  /// is rationed, unless the search branches on its regions.
  bool is_due(Node& node, const BlockBounds& bounds) {
    constexpr double kLpsPerTree = 200;
    constexpr double kLittleDearer = 5;
    if (search_.regime == Regime::Regions || has_small_second_stage(search_.run.problem)) return true;
    const double measured = bounds.mean_work(Query::Kind::Refinement);
    const double each = measured > 0 ? measured : kLpsPerTree * bounds.mean_work(Query::Kind::Relaxation);
    if (each <= kLittleDearer * bounds.mean_work(Query::Kind::Cost)) return true;
    return budget_.due(search_.total_work(node), each * bounds.size());
  }

  Search& search_;
  Budget budget_{kDualFunctions, {0.1, 0.2}};
};

class DualFunctionCuts final : public Plugin {
 public:
  explicit DualFunctionCuts(Search& search) : search_(search) {}

  bool separate(Node& node) override {
    constexpr int kMostRounds = 3;
    return node.round() < kMostRounds && add_estimates(node);
  }

  std::optional<Verdict> enforce(Candidate& candidate) override {
    constexpr int kMostRounds = 30;  // local cuts may be dropped and found again
    Node& node = candidate.node;
    if (node.round() >= kMostRounds) return std::nullopt;
    const bool cut = candidate.evaluated ? search_.master.add_cuts(node, search_.bounds_at(candidate))
                                         : add_estimates(node);
    return cut ? std::optional(Verdict::Continue) : std::nullopt;
  }

 private:
  /// Cuts from the functions as they stand, which take no LP.
  bool add_estimates(Node& node) {
    BlockBounds& bounds = search_.decomposition.hierarchy.finest();
    const bool refined = bounds.mean_work(Query::Kind::Refinement) > 0;
    if (!refined || !budget_.due()) return false;
    bounds.move_to(node.point());
    const long before = bounds.work();
    bounds.sweep(Query::Kind::Estimate, search_.target(node), search_.master.box(node));
    const bool cut = search_.cut_if_worthwhile(node, bounds);
    return budget_.record(cut, bounds.work() - before);
  }

  Search& search_;
  Budget budget_{kDualFunctions, Budget::kBackOff};
};

}  // namespace

std::unique_ptr<Plugin> dual_function_refinement(Search& search) {
  if (!needs_dual_functions(search)) return nullptr;
  return std::make_unique<DualFunctionRefinement>(search);
}

std::unique_ptr<Plugin> dual_function_cuts(Search& search) {
  if (!needs_dual_functions(search)) return nullptr;
  return std::make_unique<DualFunctionCuts>(search);
}

}  // namespace twostage::benders
