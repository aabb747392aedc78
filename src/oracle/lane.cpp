#include "oracle/lane.h"

#include "oracle/dual_function.h"
#include "oracle/lagrangian_cut.h"
#include "oracle/primal_function.h"
#include "oracle/switch_lifting.h"

namespace twostage {
namespace {

/// Up to this many scenarios each has LPs of its own; so have more whose matrices differ, within
/// kSeatEntries.
constexpr int kOwnSeats = 32;
constexpr double kSeatEntries = 1e6;
constexpr std::size_t kPooledReplies = 32;
/// The LPs that one refinement may solve before the oracle takes over.
constexpr long kRefinementSolves = 200;
/// A tree is started afresh beyond this many pieces, or once all scenarios' trees hold kAllPieceEntries
/// numbers.
constexpr double kMostPieces = 300;
constexpr double kAllPieceEntries = 1e7;
constexpr int kLagrangianSteps = 4;

bool seats_for_all(const Problem& problem, const Structure& structure) {
  double entries = 0;
  for (const Row& row : problem.core.rows) entries += static_cast<double>(row.entries.size() + 1);
  const bool differ = structure.random_technology || structure.random_recourse;
  return (differ || problem.scenario_count() <= kOwnSeats) &&
         entries * problem.scenario_count() <= kSeatEntries;
}

void limit_size(DualFunction& function, const Problem& problem) {
  constexpr double kPieceOverhead = 16;
  const double share =
      kAllPieceEntries / problem.scenario_count() / (problem.leader_columns + kPieceOverhead);
  if (static_cast<double>(function.piece_count()) > std::min(kMostPieces, share)) function = {};
}

/// The cut that `function` gives in the query's box, where the follower's cost is at most `ceiling`.
Finding cut_from(const DualFunction& function, const Query& query, double ceiling) {
  Finding finding{Outcome::Unknown, function.at(query.leader, ceiling), {}, true};
  if (finding.bound == -kInfinity) return finding;
  if (finding.bound == kInfinity) finding.outcome = Outcome::Infeasible;
  std::vector<Region> regions = function.regions(query.leader, ceiling, query.box, finding.bound);
  if (query.kind == Query::Kind::Regions) {
    finding.regions = std::move(regions);
  } else if (finding.outcome == Outcome::Infeasible) {
    // A function that is zero on the feasible decisions, pushed up along the rays.
    for (Region& region : regions) region.cost = {0, std::vector<double>(query.leader.size())};
    finding.cut = under_estimate(std::move(regions), query.leader, query.box, 1);
  } else {
    finding.cut = under_estimate(std::move(regions), query.leader, query.box, finding.bound);
  }
  return finding;
}

}  // namespace

/// A second stage with the LPs of both players.
class Lane::Seat {
 public:
  Seat(Stage stage, const Lane& lane) : stage_(std::move(stage)), lane_(lane) {}

  Stage& stage() { return stage_; }
  StageLp& lp(Player player) {
    std::optional<StageLp>& lp = player == Player::Leader ? leader_ : follower_;
    if (!lp)
      lp.emplace(stage_, lane_.setting_.structure, lane_.setting_.groundwork->pins(), player,
                 lane_.setting_.stop);
    return *lp;
  }
  long work() const { return (leader_ ? leader_->work() : 0) + (follower_ ? follower_->work() : 0); }

 private:
  Stage stage_;
  const Lane& lane_;
  std::optional<StageLp> leader_;
  std::optional<StageLp> follower_;
};

/// What has been learnt of one scenario.
struct Lane::History {
  DualFunction reaction;
  DualFunction value;
  PrimalFunction primal{kPooledReplies};
  Basis basis;
};

Lane::Lane(OracleSetting setting, double cache_share)
    : setting_(std::move(setting)), cache_share_(cache_share) {}

Lane::~Lane() = default;

Oracle& Lane::oracle() {
  if (!oracle_) oracle_ = std::make_unique<Oracle>(setting_, cache_share_);
  return *oracle_;
}

Lane::Seat& Lane::seat(int scenario) {
  const Problem& problem = setting_.problem;
  if (seats_.empty())
    seats_.resize(seats_for_all(problem, setting_.structure) ? problem.scenario_count() : 1);
  std::unique_ptr<Seat>& seat = seats_[scenario % seats_.size()];
  if (!seat) seat = std::make_unique<Seat>(setting_.groundwork->stage(), *this);
  seat->stage().select(scenario);
  return *seat;
}

Lane::History& Lane::history(int scenario) {
  std::unique_ptr<History>& history = histories_[scenario];
  if (!history) history = std::make_unique<History>();
  return *history;
}

Finding Lane::answer(const Query& query, const Order& order) {
  using enum Query::Kind;
  if (query.kind == Reply || query.kind == Cost) return react(query, order);
  const Seat& own = seat(order.scenario);
  const long before = own.work();
  Finding finding;
  if (query.kind == Relaxation) {
    finding = relax(query, order.scenario);
  } else if (query.kind == Estimate) {
    finding = estimate(query, order.scenario, ceiling_in(query.box, order.scenario));
  } else if (query.kind == Refinement || query.kind == Regions) {
    finding = refine(query, order);
  } else {
    finding = dualise(query, order.scenario);
  }
  finding.work += own.work() - before;
  return finding;
}

Finding Lane::react(const Query& query, const Order& order) {
  const long before = oracle().work();
  Answer answer = oracle().reaction(order.scenario, query.leader, order.cutoff, order.hint);
  Finding finding{answer.outcome,
                  answer.outcome == Outcome::Optimal ? answer.reply.leader_cost : answer.bound};
  if (answer.outcome == Outcome::Unbounded) finding.bound = -kInfinity;
  if (query.kind == Query::Kind::Reply) finding.reply = std::move(answer.reply);
  finding.work = oracle().work() - before;
  return finding;
}

double Lane::ceiling_in(const Box& box, int scenario) {
  if (box.lower.empty() || setting_.structure.recourse || history(scenario).primal.empty()) return kInfinity;
  return history(scenario).primal.over(seat(scenario).lp(Player::Follower), box);
}

Finding Lane::relax(const Query& query, int scenario) {
  const double ceiling = ceiling_in(query.box, scenario);
  StageLp& lp = seat(scenario).lp(Player::Leader);
  lp.place(query.leader, ceiling);
  // An LP recourse is solved at many decisions that lie close together.
  const bool own_basis = seats_.size() == 1 && setting_.structure.lp_follower;
  if (own_basis && !history(scenario).basis.empty()) lp.lp().set_basis(history(scenario).basis);
  const LpStatus status = lp.solve_for_duals();
  if (status == LpStatus::Unbounded) return {Outcome::Unbounded};
  if (status != LpStatus::Optimal && status != LpStatus::Infeasible) return {};
  if (own_basis) history(scenario).basis = lp.lp().basis();
  if (!lifter_) lifter_ = std::make_unique<SwitchLifter>(lp, setting_.problem.core.columns);
  const Piece piece =
      status == LpStatus::Optimal ? lifter_->lift(lp, lp.dual_solution(), query.leader) : lp.ray();
  return {piece.ray ? Outcome::Infeasible : Outcome::Optimal,
          piece.ray ? kInfinity : piece.at(query.leader, ceiling), piece.given(ceiling),
          piece.ceiling_slope < 0};
}

Finding Lane::estimate(const Query& query, int scenario, double ceiling) {
  return cut_from(history(scenario).reaction, query, ceiling);
}

/// Makes the primal function exact at the decision. Where Optimal, the bound is φ.
Finding Lane::bound_value_function(const Query& query, int scenario) {
  History& known = history(scenario);
  StageLp& follower = seat(scenario).lp(Player::Follower);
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

Finding Lane::refine(const Query& query, const Order& order) {
  double ceiling = kInfinity;
  if (!setting_.structure.recourse) {
    Finding value = bound_value_function(query, order.scenario);
    if (value.outcome != Outcome::Optimal) return value;
    ceiling = value.bound;
  }
  DualFunction& reaction = history(order.scenario).reaction;
  limit_size(reaction, setting_.problem);
  DualFunction::Limits limits{order.cutoff, kRefinementSolves};
  if (query.kind == Query::Kind::Regions) limits = {};
  const MilpResult found =
      reaction.refine(seat(order.scenario).lp(Player::Leader), query.leader, ceiling, limits);
  Finding finding = estimate(query, order.scenario, std::max(ceiling, ceiling_in(query.box, order.scenario)));
  // Under a higher ceiling the cut may be one on the cost, which is no feasibility cut.
  if (found.outcome == Outcome::Infeasible && finding.outcome != Outcome::Infeasible) finding.cut = {};
  finding.outcome = found.outcome;
  finding.bound = found.bound;
  return finding;
}

Finding Lane::dualise(const Query& query, int scenario) {
  const Milp first_stage = setting_.problem.first_stage();
  std::vector<double> slope;
  const bool floor = query.kind == Query::Kind::Floor;
  if (floor) {
    for (const Column& column : first_stage.columns) slope.push_back(-column.cost);
  } else {
    Finding relaxed = relax({query.kind, query.leader}, scenario);
    if (relaxed.outcome != Outcome::Optimal) return relaxed;
    slope = std::move(relaxed.cut.slope);
  }
  StageLp& lp = seat(scenario).lp(Player::Leader);
  lp.reset();
  const LagrangianCut found = lagrangian_cut(lp.joined(first_stage), query.leader, std::move(slope),
                                             floor ? 1 : kLagrangianSteps, setting_.stop);
  if (found.infeasible)
    return {Outcome::Infeasible, kInfinity, {1, std::vector<double>(query.leader.size())}};
  return {.bound = found.cut.at(query.leader), .cut = found.cut, .work = found.work};
}

}  // namespace twostage
