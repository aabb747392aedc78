#include "oracle/parallel/scenario_worker.h"

#include "oracle/cuts/lagrangian_cut.h"
#include "oracle/functions/dual_function.h"
#include "oracle/functions/primal_function.h"
#include "oracle/relaxation/scenario_lp.h"

namespace twostage {
namespace {

/// Up to this many scenarios each has LPs of its own; so have more whose matrices differ, within
/// kOwnLpEntries.
constexpr int kScenariosWithOwnLps = 32;
constexpr double kOwnLpEntries = 1e6;
constexpr std::size_t kPooledReplies = 32;
/// The LPs that one refinement may solve before the oracle takes over.
constexpr long kRefinementSolves = 200;
/// A tree is started afresh beyond this many pieces, or once all scenarios' trees hold kAllPieceEntries
/// numbers.
constexpr double kMostPieces = 300;
constexpr double kAllPieceEntries = 1e7;

bool lps_for_all(const Problem& problem, const Structure& structure) {
  double entries = 0;
  for (const Row& row : problem.core.rows) entries += static_cast<double>(row.entries.size() + 1);
  const bool differ = structure.random_technology || structure.random_recourse;
  return (differ || problem.scenario_count() <= kScenariosWithOwnLps) &&
         entries * problem.scenario_count() <= kOwnLpEntries;
}

void limit_size(DualFunction& function, const Problem& problem) {
  constexpr double kPieceOverhead = 16;
  const double share =
      kAllPieceEntries / problem.scenario_count() / (problem.leader_columns + kPieceOverhead);
  if (static_cast<double>(function.piece_count()) > std::min(kMostPieces, share)) function = {};
}

/// The cut that `function` gives in the query's box, where the follower's cost is at most `ceiling`.
SubproblemResult cut_from(const DualFunction& function, const Query& query, double ceiling) {
  SubproblemResult result{Outcome::Unknown, function.at(query.leader, ceiling), {}, true};
  if (result.bound == -kInfinity) return result;
  if (result.bound == kInfinity) result.outcome = Outcome::Infeasible;
  std::vector<Region> regions = function.regions(query.leader, ceiling, query.box, result.bound);
  if (query.kind == Query::Kind::Regions) {
    result.regions = std::move(regions);
  } else if (result.outcome == Outcome::Infeasible) {
    // A function that is zero on the feasible decisions, pushed up along the rays.
    for (Region& region : regions) region.cost = {0, std::vector<double>(query.leader.size())};
    result.cut = under_estimate(std::move(regions), query.leader, query.box, 1);
  } else {
    result.cut = under_estimate(std::move(regions), query.leader, query.box, result.bound);
  }
  return result;
}

}  // namespace

/// A second stage with the LPs of both players.
class ScenarioWorker::ScenarioLps {
 public:
  explicit ScenarioLps(const OracleSetting& setting)
      : stage_(setting.scenario_data->stage()), setting_(setting) {}

  Stage& stage() { return stage_; }
  StageLp& lp(Player player) {
    std::optional<StageLp>& lp = player == Player::Leader ? leader_ : follower_;
    if (!lp) lp.emplace(stage_, setting_.structure, setting_.scenario_data->fixings(), player, setting_.stop);
    return *lp;
  }
  ScenarioLp& relaxation() { return relaxation_ ? *relaxation_ : relaxation_.emplace(stage_, setting_); }
  long work() const {
    return (leader_ ? leader_->work() : 0) + (follower_ ? follower_->work() : 0) +
           (relaxation_ ? relaxation_->work() : 0);
  }

 private:
  Stage stage_;
  const OracleSetting& setting_;
  std::optional<StageLp> leader_;
  std::optional<StageLp> follower_;
  std::optional<ScenarioLp> relaxation_;
};

/// What has been learnt of one scenario.
struct ScenarioWorker::History {
  DualFunction reaction;
  DualFunction value;
  PrimalFunction primal{kPooledReplies};
  Basis basis;  ///< Of its relaxation, while that is shared.
  std::unique_ptr<ScenarioLps> lps;
};

ScenarioWorker::ScenarioWorker(OracleSetting setting, double cache_share)
    : setting_(std::move(setting)),
      cache_share_(cache_share),
      lps_for_all_(lps_for_all(setting_.problem, setting_.structure)),
      may_have_least_element_(setting_.structure.recourse && setting_.structure.lp_follower &&
                              !setting_.mode.exact) {}

ScenarioWorker::~ScenarioWorker() = default;

Oracle& ScenarioWorker::oracle() {
  if (!oracle_) oracle_ = std::make_unique<Oracle>(setting_, cache_share_);
  return *oracle_;
}

ScenarioWorker::ScenarioLps& ScenarioWorker::lps(int scenario) {
  const auto known = histories_.find(scenario);
  const bool own = lps_for_all_ || (known != histories_.end() && known->second->lps);
  std::unique_ptr<ScenarioLps>& lps = own ? history(scenario).lps : shared_lps_;
  if (!lps) lps = std::make_unique<ScenarioLps>(setting_);
  lps->stage().select(scenario);
  return *lps;
}

ScenarioWorker::History& ScenarioWorker::history(int scenario) {
  std::unique_ptr<History>& history = histories_[scenario];
  if (!history) history = std::make_unique<History>();
  return *history;
}

SubproblemResult ScenarioWorker::answer(const Query& query, const Subproblem& subproblem) {
  using enum Query::Kind;
  if (query.kind == Reply || query.kind == Cost) return react(query, subproblem);
  const int scenario = subproblem.scenario;
  // Rounding cuts belong to one scenario, which therefore needs an LP of its own.
  if (query.kind == Rounding && !history(scenario).lps)
    history(scenario).lps = std::make_unique<ScenarioLps>(setting_);
  const ScenarioLps& own = lps(scenario);
  const long before = own.work();
  SubproblemResult result;
  if (query.kind == Relaxation || query.kind == Aggregates || query.kind == Replies) {
    result = relax(query, scenario);
  } else if (query.kind == Rounding) {
    result = round(query, scenario);
  } else if (query.kind == Estimate) {
    const double ceiling = ceiling_in(query.box, scenario);
    result = cut_from(history(scenario).reaction, query, ceiling);
  } else if (query.kind == Refinement || query.kind == Regions) {
    result = refine(query, subproblem);
  } else {
    result = dualise(query, scenario);
  }
  result.work += own.work() - before;
  return result;
}

/// The oracle would take a hundred times as long for an LP recourse that has a least element.
std::optional<Reply> ScenarioWorker::least_reply(const Query& query, int scenario) {
  if (!may_have_least_element_ || !query.techniques.least_element || query.kind != Query::Kind::Reply)
    return {};
  ScenarioLp& lp = lps(scenario).relaxation();
  may_have_least_element_ = lp.has_least_element();
  return lp.least_reply(query.leader);
}

SubproblemResult ScenarioWorker::react(const Query& query, const Subproblem& subproblem) {
  if (std::optional<Reply> reply = least_reply(query, subproblem.scenario))
    return {.outcome = Outcome::Optimal, .bound = reply->leader_cost, .replies = {std::move(*reply)}};
  const long before = oracle().work();
  Answer answer = oracle().reaction(subproblem.scenario, query.leader, subproblem.cutoff, subproblem.hint);
  SubproblemResult result{answer.outcome,
                          answer.outcome == Outcome::Optimal ? answer.reply.leader_cost : answer.bound};
  if (answer.outcome == Outcome::Unbounded) result.bound = -kInfinity;
  if (query.kind == Query::Kind::Reply) result.replies.push_back(std::move(answer.reply));
  result.work = oracle().work() - before;
  return result;
}

double ScenarioWorker::ceiling_in(const Box& box, int scenario) {
  if (box.lower.empty() || setting_.structure.recourse || history(scenario).primal.empty()) return kInfinity;
  return history(scenario).primal.over(lps(scenario).lp(Player::Follower), box);
}

SubproblemResult ScenarioWorker::relax(const Query& query, int scenario) {
  ScenarioLps& own = lps(scenario);
  ScenarioLp& lp = own.relaxation();
  if (!setting_.structure.lp_follower) return lp.cut_at(query.leader, query.techniques);
  // An LP recourse is solved at many decisions that lie close together, so each scenario keeps its basis.
  Basis basis = std::exchange(history(scenario).basis, {});
  lp.set_basis(basis.empty() && !lp.has_basis() ? query.start : basis);
  SubproblemResult result = query.kind == Query::Kind::Replies ? lp.reply_at(query.leader, query.techniques)
                                                               : lp.cut_at(query.leader, query.techniques);
  if (query.wants_basis) result.basis = lp.basis();
  if (&own == shared_lps_.get()) history(scenario).basis = lp.basis();
  return result;
}

SubproblemResult ScenarioWorker::round(const Query& query, int scenario) {
  SubproblemResult result = relax(query, scenario);
  ScenarioLp& lp = lps(scenario).relaxation();
  const bool rounded = result.outcome == Outcome::Optimal && lp.add_rounding_cuts(query.leader);
  return rounded ? lp.cut_at(query.leader, query.techniques) : result;
}

/// Makes the primal function exact at the decision. Where Optimal, the bound is φ.
SubproblemResult ScenarioWorker::bound_value_function(const Query& query, int scenario) {
  History& known = history(scenario);
  StageLp& follower = lps(scenario).lp(Player::Follower);
  limit_size(known.value, setting_.problem);
  MilpResult best = known.value.refine(follower, query.leader, kInfinity, {.solves = kRefinementSolves});
  if (best.outcome == Outcome::Infeasible) return cut_from(known.value, query, kInfinity);
  if (best.outcome != Outcome::Optimal) {
    Answer answer = oracle().best_reply(scenario, query.leader);
    if (answer.outcome == Outcome::Unknown) return {};
    if (answer.outcome != Outcome::Optimal) return {Outcome::Infeasible, kInfinity};
    best.point = std::move(answer.reply.decisions);
    best.value = answer.reply.follower_cost;
  }
  known.primal.add(follower, best.point);
  return {Outcome::Optimal, best.value};
}

SubproblemResult ScenarioWorker::refine(const Query& query, const Subproblem& subproblem) {
  double ceiling = kInfinity;
  if (!setting_.structure.recourse) {
    SubproblemResult value = bound_value_function(query, subproblem.scenario);
    if (value.outcome != Outcome::Optimal) return value;
    ceiling = value.bound;
  }
  DualFunction& reaction = history(subproblem.scenario).reaction;
  limit_size(reaction, setting_.problem);
  DualFunction::Limits limits{subproblem.cutoff, kRefinementSolves};
  if (query.kind == Query::Kind::Regions) limits = {};
  const MilpResult found =
      reaction.refine(lps(subproblem.scenario).lp(Player::Leader), query.leader, ceiling, limits);
  SubproblemResult result =
      cut_from(reaction, query, std::max(ceiling, ceiling_in(query.box, subproblem.scenario)));
  // Under a higher ceiling the cut may be one on the cost, which is no feasibility cut.
  if (found.outcome == Outcome::Infeasible && result.outcome != Outcome::Infeasible) result.cut = {};
  result.outcome = found.outcome;
  result.bound = found.bound;
  return result;
}

SubproblemResult ScenarioWorker::dualise(const Query& query, int scenario) {
  const Milp first_stage = setting_.problem.first_stage();
  std::vector<double> slope;
  for (const Column& column : first_stage.columns) slope.push_back(-column.cost);
  StageLp& lp = lps(scenario).lp(Player::Leader);
  lp.reset();
  const LagrangianCut found =
      lagrangian_cut(lp.joined(first_stage), query.leader, std::move(slope), 1, setting_.stop);
  if (found.infeasible)
    return {Outcome::Infeasible, kInfinity, {1, std::vector<double>(query.leader.size())}};
  return {.bound = found.cut.at(query.leader), .cut = found.cut, .work = found.work};
}

}  // namespace twostage
