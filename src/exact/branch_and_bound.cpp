#include "exact/branch_and_bound.h"

#include "exact/simplex.h"
#include "model/penalties.h"
#include "search/tree.h"

namespace twostage::exact {
namespace {

/// The floating-point bounds are trusted to this share of the terms of the objective.
constexpr double kDoubt = tolerance::kEquality;

class ExactHandler final : public Handler {
 public:
  /// The tree's objective counts in `unit`.
  ExactHandler(Program program, double unit, Optimum incumbent, Effort& effort)
      : node_program_(std::move(program)),
        unit_(unit),
        effort_(effort),
        step_(objective_step(node_program_.milp.columns)) {
    if (!incumbent.point.empty()) accept(std::move(incumbent));
  }

  double cutoff() const override { return target_ + doubt_; }
  long extra_work() const override { return effort_.work(); }

  Verdict separate(Node& node) override {
    const bool close_call = node.bound() >= target_ - doubt_;
    return close_call && !improves(solve_node(node)) ? Verdict::Close : Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    Optimum relaxed = solve_node(node);
    if (relaxed.outcome == Outcome::Unbounded) return Verdict::Unbounded;
    if (relaxed.outcome == Outcome::Unknown) return Verdict::Unresolved;
    if (!improves(relaxed)) return Verdict::Close;
    for (int j = 0; j < node_program_.columns(); ++j) {
      if (!node_program_.milp.columns[j].integer || relaxed.point[j].get_den() == 1) continue;
      const double truncated = mpz_class(relaxed.point[j]).get_d();
      const double below = sgn(relaxed.point[j]) < 0 ? truncated - 1 : truncated;
      node.branch({{{{j, -kInfinity, below}}}, {{{j, below + 1, kInfinity}}}});
      return Verdict::Continue;
    }
    accept(std::move(relaxed));
    return Verdict::Close;
  }

  Verdict unbounded(Node& node) override { return enforce(node); }
  Verdict failed(Node& node) override { return enforce(node); }

  Optimum best;

 private:
  Optimum solve_node(Node& node) {
    for (int j = 0; j < node_program_.columns(); ++j) {
      if (node_program_.milp.columns[j].integer)
        node_program_.set_bounds(j, bound_of(node.lower()[j]), bound_of(node.upper()[j]));
    }
    return solve_lp(node_program_, node.lp().basis(), effort_);
  }

  /// Whether a node with this relaxation may hold a better point.
  bool improves(const Optimum& relaxed) const {
    if (relaxed.outcome != Outcome::Optimal) return relaxed.outcome != Outcome::Infeasible;
    return best.point.empty() ||
           best.value - relaxed.value > std::max(least_gain(), best.doubt + relaxed.doubt);
  }

  /// Below the step, which is itself rounded.
  double least_gain() const { return step_ * (1 - kDoubt); }

  void accept(Optimum found) {
    best = {Outcome::Unknown, std::move(found.value), std::move(found.point), {}, found.doubt};
    double size = 0;
    for (int j = 0; j < node_program_.columns(); ++j)
      size += std::abs(node_program_.milp.columns[j].cost * best.point[j].get_d());
    target_ = (nearest(best.value) - least_gain()) / unit_;
    doubt_ = slack(size / unit_, kDoubt);
  }

  Program node_program_;
  double unit_;
  Effort& effort_;
  double step_;
  double target_ = kInfinity;  ///< What a better point must reach.
  double doubt_ = 0;
};

/// The program in floating point, with room for the doubt and the rounding of its sides, so that every exact
/// point is one of it.
ScaledMilp guide_to(const Program& program) {
  ScaledMilp guide = program.guide();
  for (int i = 0; i < guide.milp.row_count(); ++i) {
    Row& row = guide.milp.rows[i];
    if (row.lower == -kInfinity) cap_penalties(row.entries, guide.milp.columns);
    const double doubt = 2 * program.doubt[program.columns() + i] / guide.units.rows[i];
    row.lower -= doubt + slack(row.lower, tolerance::kRoundoff);
    row.upper += doubt + slack(row.upper, tolerance::kRoundoff);
  }
  return guide;
}

}  // namespace

Optimum solve_milp(const Program& program, Optimum incumbent, Effort& effort) {
  if (!program.has_integer_column()) return solve_lp(program, effort);
  const bool has_point = !incumbent.point.empty();
  ScaledMilp guide = guide_to(program);
  ExactHandler handler(program, guide.units.objective, std::move(incumbent), effort);
  if (effort.exhausted()) return std::move(handler.best);
  Tree tree(std::move(guide.milp), {.work_limit = effort.left(), .reliability = 1, .judges_rounding = true},
            effort.stop());
  const Termination termination = tree.solve(handler).termination;
  effort.count(tree.work());
  if (termination == Termination::Unbounded) {
    // With rational data the MILP then has no floor either, if it has a point.
    if (has_point) return {Outcome::Unbounded};
    Program feasibility = program;
    feasibility.set_costs(std::vector<double>(program.columns()));
    const Outcome outcome = solve_milp(feasibility, {}, effort).outcome;
    return {outcome == Outcome::Optimal ? Outcome::Unbounded : outcome};
  }
  if (termination == Termination::Complete)
    handler.best.outcome = handler.best.point.empty() ? Outcome::Infeasible : Outcome::Optimal;
  return std::move(handler.best);
}

}  // namespace twostage::exact
