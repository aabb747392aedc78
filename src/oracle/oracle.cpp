#include "oracle/oracle.h"

#include "oracle/cached_milp.h"
#include "oracle/exact_stage.h"
#include "oracle/optimal_face.h"
#include "oracle/relaxation/stage_data.h"
#include "oracle/reply_check.h"

namespace twostage {

class Oracle::Solver {
 public:
  Solver(const OracleSetting& setting, double cache_share)
      : problem_(setting.problem),
        structure_(setting.structure),
        mode_{setting.mode.cbc && !setting.structure.lp_follower, setting.mode.exact},
        workers_(setting.workers),
        pessimistic_(setting.pessimistic),
        stop_(setting.stop),
        scenario_data_(setting.scenario_data),
        stage_(scenario_data_->stage()),
        variants_(scenario_data_->variants()),
        follower_(stop_, setting.progress, cache_share, mode_.cbc),
        ties_(stop_, setting.progress, cache_share, mode_.cbc) {}

  Answer best_reply(int scenario, std::span<const double> leader, MilpLimits limits) {
    select(scenario);
    find_sides(stage_.follower_rows(), leader);
    limits.workers = workers_;
    MilpResult result = follower_.solve(sides_, limits);
    met_unbounded_follower |= result.outcome == Outcome::Unbounded;
    return answer_from(std::move(result));
  }

  /// Whether the scenario's answers are to be checked in rationals.
  bool needs_exactness(int scenario) {
    select(scenario);
    return exact_;
  }

  /// One way to choose among the best replies, in both kinds of arithmetic.
  struct TieBreak {
    std::function<exact::Optimum(ExactStage&, const exact::Optimum& best)> exactly;
    std::function<Answer()> in_floating_point;
  };

  /// Solves for the best reply in rationals, from the floating-point one, and breaks the tie if `tie_break`
  /// is given. Where the effort runs out, an exact point stands on the floating-point proof. Nothing where
  /// there is no such point.
  std::optional<Answer> exactly(int scenario, std::span<const double> leader, const TieBreak* tie_break) {
    constexpr long kExactWork = 200'000'000;
    constexpr long kEndless = std::numeric_limits<long>::max();
    const Answer guess = best_reply(scenario, leader, {});
    if (guess.outcome == Outcome::Unbounded || stop_.requested()) return std::nullopt;
    exact::Effort effort(stop_, guess.outcome == Outcome::Unknown ? kEndless : kExactWork);
    ExactStage stage(stage_, leader, effort);
    const exact::Optimum best = stage.best_reply(guess.reply.decisions);
    const bool breaks_tie = tie_break != nullptr && !best.point.empty();
    exact::Optimum found = breaks_tie ? tie_break->exactly(stage, best) : best;
    exact_work_ += effort.work();
    if (breaks_tie && found.outcome == Outcome::Unknown && !stop_.requested()) {
      // Floating point sees more ties than there are, so its choice is right if it is a true tie.
      const Answer rounded = tie_break->in_floating_point();
      effort.lift_limit();
      if (rounded.outcome == Outcome::Optimal && stage.ties_with(best, rounded.reply.decisions))
        return rounded;
      found = tie_break->exactly(stage, best);
      if (found.outcome == Outcome::Unknown) return Answer{};
    }
    if (stop_.requested()) return Answer{};
    if (found.outcome == Outcome::Infeasible) return Answer{Outcome::Infeasible, {}, kInfinity};
    if (found.outcome == Outcome::Unbounded && !best.point.empty()) return Answer{Outcome::Unbounded};
    if (found.point.empty()) return std::nullopt;
    const double value = exact::nearest(found.value);
    return answer_from({Outcome::Optimal, value, value, exact::nearest(found.point)});
  }

  std::optional<Answer> exact_reaction(int scenario, std::span<const double> leader) {
    const TieBreak for_leader{
        [&](ExactStage& stage, const exact::Optimum& best) { return stage.reaction(best, pessimistic_); },
        [&] { return rounded_reaction(scenario, leader, kInfinity, {}); }};
    std::optional<Answer> answer = exactly(scenario, leader, ties_matter() ? &for_leader : nullptr);
    if (answer && answer->outcome == Outcome::Optimal) answer->bound = answer->reply.leader_cost;
    return answer;
  }

  Answer best_reply_along(int scenario, std::span<const double> leader, std::span<const double> cost) {
    const TieBreak along{
        [&](ExactStage& stage, const exact::Optimum& best) { return stage.break_tie(best, cost, false); },
        [&] { return rounded_reply_along(scenario, leader, cost); }};
    std::optional<Answer> exact =
        needs_exactness(scenario) ? exactly(scenario, leader, &along) : std::nullopt;
    if (!exact) return rounded_reply_along(scenario, leader, cost);
    exact->reply.leader_cost = exact->bound;
    return *exact;
  }

  Answer rounded_reply_along(int scenario, std::span<const double> leader, std::span<const double> cost) {
    const Answer best = best_reply(scenario, leader, {});
    if (best.outcome != Outcome::Optimal)
      return {best.outcome == Outcome::Unknown ? Outcome::Unknown : Outcome::Infeasible};
    Milp ties = stage_.follower_problem(leader);
    for (int j = 0; j < ties.column_count(); ++j) ties.columns[j].cost = cost[j];
    ties.add_row({sparse(stage_.follower_cost()), -kInfinity, best.reply.follower_cost});
    MilpResult result =
        (mode_.cbc ? solve_milp_by_cbc : solve_milp)(ties, stop_, {.hint = best.reply.decisions});
    if (result.outcome == Outcome::Infeasible) return {Outcome::Unknown};  // the best reply says otherwise
    const double value = result.value;
    Answer answer = answer_from(std::move(result));
    answer.reply.leader_cost = value;
    return answer;
  }

  Outcome visit_extremes(int scenario, std::span<const double> leader, const ExtremeVisitor& visit) {
    stage_.select(scenario);
    return for_each_coupling_side(stage_, [&](int row, double sign, std::span<const double> cost) {
      const Answer extreme = best_reply_along(scenario, leader, cost);
      if (extreme.outcome != Outcome::Optimal) return extreme.outcome;
      return visit(row, sign, extreme.reply) ? Outcome::Optimal : Outcome::Infeasible;
    });
  }

  Answer reaction(int scenario, std::span<const double> leader, double cutoff, std::span<const double> hint) {
    const std::optional<Answer> exact =
        needs_exactness(scenario) ? exact_reaction(scenario, leader) : std::nullopt;
    return exact ? *exact : rounded_reaction(scenario, leader, cutoff, hint);
  }

  Answer rounded_reaction(int scenario, std::span<const double> leader, double cutoff,
                          std::span<const double> hint) {
    const double ratio = cost_ratio();
    MilpLimits limits{.hint = hint};
    if (ratio > 0) limits.cutoff = cutoff / ratio;
    if (ratio < 0 && cutoff < kInfinity) limits.target = cutoff / ratio;
    Answer best = best_reply(scenario, leader, limits);
    if (best.outcome == Outcome::Unbounded && problem_.common_objective) return {Outcome::Unbounded};
    if (best.outcome == Outcome::Unbounded || best.outcome == Outcome::Infeasible)
      return {Outcome::Infeasible, {}, kInfinity};
    if (best.outcome != Outcome::Optimal) return cut_short(best, ratio, limits);
    const bool indifferent = structure_.alignment != Alignment::Free;
    best.bound = best.reply.leader_cost;
    if (pessimistic_) {
      const Outcome coupling = all_replies_meet_coupling_rows(scenario, leader);
      if (coupling != Outcome::Optimal)
        return {coupling, {}, coupling == Outcome::Infeasible ? kInfinity : -kInfinity};
      return indifferent ? best : worst_for_leader(scenario, leader);
    }
    if (indifferent && meets_coupling_rows(leader, best.reply.decisions)) return best;
    return best_for_leader(scenario, leader, best.reply, cutoff, hint);
  }

  long work() const { return follower_.work() + ties_.work() + (face_ ? face_->work() : 0) + exact_work_; }

  bool met_unbounded_follower = false;

 private:
  bool ties_matter() const { return structure_.alignment == Alignment::Free || problem_.coupling_rows > 0; }

  /// Whether ties are better broken on the optimal face. It is loaded once, so the scenarios must share their
  /// matrix.
  bool is_large_lp() const {
    constexpr std::size_t kManyRows = 500;
    return structure_.lp_follower && stage_.all_rows().size() >= kManyRows && !structure_.random_recourse &&
           !structure_.random_costs && !structure_.random_bounds;
  }

  void select(int scenario) {
    stage_.select(scenario);
    if (follower_.variant() == variants_[scenario]) return;
    follower_.load(variants_[scenario], milp_of(stage_.follower_rows(), stage_.follower_cost()),
                   continuous_links(stage_.follower_rows()));
    exact_ = !stage_.columns().empty() && (mode_.exact || (ties_matter() && has_delicate_ties(stage_)));
  }

  /// By row: whether it holds a continuous leader column.
  std::vector<bool> continuous_links(std::span<const StageRow> rows) const {
    const auto continuous = [&](const Entry& entry) { return !problem_.core.columns[entry.index].integer; };
    std::vector<bool> found;
    for (const StageRow& row : rows)
      found.push_back(std::any_of(row.leader.begin(), row.leader.end(), continuous));
    return found;
  }

  void find_sides(std::span<const StageRow> rows, std::span<const double> leader) {
    sides_.clear();
    for (const StageRow& row : rows) sides_.push_back(sides_given(row, leader));
  }

  Milp milp_of(std::span<const StageRow> rows, std::span<const double> cost) const {
    Milp milp = follower_part(StageData{stage_.columns(), rows});
    for (std::size_t j = 0; j < cost.size(); ++j) milp.columns[j].cost = cost[j];
    return milp;
  }

  Answer answer_from(MilpResult result) const {
    Answer answer{result.outcome, {std::move(result.point)}, result.bound};
    std::vector<double>& decisions = answer.reply.decisions;
    if (decisions.empty()) return answer;
    for (double& value : decisions)
      value = is_integral(value, tolerance::kRoundoff) ? std::rint(value) : value;
    move_within(stage_.columns(), decisions);
    price(stage_, answer.reply);
    return answer;
  }

  /// The leader's cost for each unit of the follower's, or 0 where they are not proportional.
  double cost_ratio() const {
    if (structure_.alignment == Alignment::Free) return 0;
    for (std::size_t j = 0; j < stage_.columns().size(); ++j) {
      if (stage_.follower_cost()[j] != 0) return stage_.columns()[j].cost / stage_.follower_cost()[j];
    }
    return 0;
  }

  /// What an unfinished follower solve says of the leader's cost. Against an opponent, any reply is a bound.
  static Answer cut_short(const Answer& best, double ratio, const MilpLimits& limits) {
    if (ratio > 0) return {best.outcome, {}, ratio * best.bound};
    if (ratio == 0 || best.reply.decisions.empty()) return {Outcome::Unknown};
    const bool reached =
        best.reply.follower_cost <= limits.target + slack(limits.target, tolerance::kRoundoff);
    return {reached ? Outcome::Cutoff : Outcome::Unknown, {}, best.reply.leader_cost};
  }

  bool meets_coupling_rows(std::span<const double> leader, std::span<const double> reply) const {
    const auto rows = stage_.coupling_rows();
    return std::all_of(rows.begin(), rows.end(),
                       [&](const StageRow& row) { return holds(row.given(leader), reply); });
  }

  Answer best_for_leader(int scenario, std::span<const double> leader, const Reply& best, double cutoff,
                         std::span<const double> hint) {
    if (is_large_lp()) {
      if (!face_)
        face_.emplace(milp_of(stage_.all_rows(), {}), problem_.coupling_rows, stage_.follower_cost(), stop_);
      find_sides(stage_.all_rows(), leader);
      MilpResult on_face = face_->best_for_leader(sides_, best.follower_cost);
      if (on_face.outcome == Outcome::Optimal) return answer_from(std::move(on_face));
    }
    if (ties_.variant() != variants_[scenario]) {
      Milp milp = milp_of(stage_.all_rows(), {});
      milp.add_row({sparse(stage_.follower_cost()), -kInfinity, 0});
      ties_.load(variants_[scenario], std::move(milp), continuous_links(stage_.all_rows()));
    }
    find_sides(stage_.all_rows(), leader);
    sides_.push_back({-kInfinity, best.follower_cost});
    const bool hint_ties = !hint.empty() && dot(stage_.follower_cost(), hint) <= best.follower_cost;
    Answer answer = answer_from(ties_.solve(
        sides_, {.cutoff = cutoff, .hint = hint_ties ? hint : best.decisions, .workers = workers_}));
    if (answer.outcome == Outcome::Infeasible && meets_coupling_rows(leader, best.decisions))
      return {Outcome::Unknown};
    return answer;
  }

  Answer worst_for_leader(int scenario, std::span<const double> leader) {
    std::vector<double> gain;
    for (const Column& column : stage_.columns()) gain.push_back(-column.cost);
    Answer answer = best_reply_along(scenario, leader, gain);
    if (answer.outcome == Outcome::Unbounded) return {Outcome::Infeasible, {}, kInfinity};
    if (answer.outcome != Outcome::Optimal) return {answer.outcome};
    answer.bound = answer.reply.leader_cost = -answer.reply.leader_cost + 0.0;
    return answer;
  }

  /// Optimal for yes, Infeasible for no.
  Outcome all_replies_meet_coupling_rows(int scenario, std::span<const double> leader) {
    const Outcome outcome =
        visit_extremes(scenario, leader, [&](int row, double /*sign*/, const Reply& extreme) {
          return holds(stage_.coupling_rows()[row].given(leader), extreme.decisions);
        });
    return outcome == Outcome::Unbounded ? Outcome::Infeasible : outcome;
  }

  const Problem& problem_;
  const Structure& structure_;
  OracleMode mode_;
  Workers workers_;
  bool pessimistic_;
  const Stop& stop_;
  std::shared_ptr<const ScenarioData> scenario_data_;
  Stage stage_;
  std::span<const int> variants_;
  CachedMilp follower_;
  CachedMilp ties_;  ///< The leader's choice among the best replies.
  std::optional<OptimalFace> face_;
  std::vector<Interval> sides_;
  bool exact_ = false;  ///< For the variant that is loaded.
  long exact_work_ = 0;
};

Oracle::Oracle(const OracleSetting& setting, double cache_share)
    : solver_(std::make_unique<Solver>(setting, cache_share)) {}

Oracle::~Oracle() = default;

Answer Oracle::best_reply(int scenario, std::span<const double> leader) {
  if (solver_->needs_exactness(scenario)) {
    if (std::optional<Answer> exact = solver_->exactly(scenario, leader, nullptr)) {
      if (exact->outcome == Outcome::Optimal) exact->bound = exact->reply.follower_cost;
      return *exact;
    }
  }
  return solver_->best_reply(scenario, leader, {});
}

Answer Oracle::best_reply_along(int scenario, std::span<const double> leader, std::span<const double> cost) {
  return solver_->best_reply_along(scenario, leader, cost);
}

Outcome Oracle::visit_extremes(int scenario, std::span<const double> leader, const ExtremeVisitor& visit) {
  return solver_->visit_extremes(scenario, leader, visit);
}

Answer Oracle::reaction(int scenario, std::span<const double> leader, double cutoff,
                        std::span<const double> hint) {
  return solver_->reaction(scenario, leader, cutoff, hint);
}

bool Oracle::met_unbounded_follower() const {
  return solver_->met_unbounded_follower;
}

long Oracle::work() const {
  return solver_->work();
}

}  // namespace twostage
