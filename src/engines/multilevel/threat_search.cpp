#include "engines/multilevel/threat_search.h"

#include "backend/lp.h"
#include "search/covering/leader_search.h"

namespace twostage::multilevel {
namespace {

constexpr std::size_t kMostKillers = 32;
/// With more moves than this, branching on escapes loses to the two-level engines, and is only a heuristic.
constexpr int kFewMoves = 7;
constexpr long kProbingEvaluations = 50;

/// The least that the levels below can cost `level`, by the linear relaxation.
double reply_floor(const Hierarchy& hierarchy, int level, const Stop& stop) {
  Subproblem all = Subproblem::of_level(hierarchy, 0, {});
  all.objective = hierarchy.level(level).objective;
  std::erase_if(all.objective,
                [&](const Entry& entry) { return entry.index < hierarchy.level(level).end_column; });
  all.rows.clear();
  all.follower = level;  // a lower level replies to decisions that break the rows above, too
  const auto lp = make_lp(all.relaxation(), stop);
  return lp->solve() == LpStatus::Optimal ? lp->objective() - slack(lp->objective()) / 2 : -kInfinity;
}

/// The columns of `level` and those above, with its own costs and the rows that hold no lower column.
covering::Moves moves_of(const Hierarchy& hierarchy, const Level& level) {
  Milp own{{hierarchy.columns().begin(), hierarchy.columns().begin() + level.end_column}};
  for (const auto& [j, cost] : level.objective) {
    if (j < level.end_column) own.columns[j].cost = cost;
  }
  for (const Row& row : level.rows) {
    if (!reaches(row, level.end_column)) own.add_row(row);
  }
  return covering::Moves(std::move(own), level.first_column);
}

/// Whether a column of `level` stands in a row of the levels below its follower.
bool reaches_past_follower(const Hierarchy& hierarchy, int level) {
  return std::ranges::any_of(hierarchy.level(level + 2).linking,
                             [&](int j) { return hierarchy.level(level).owns(j); });
}

/// Whether `row` limits what may be spent, and does not merely ask for enough.
bool binds_moves(const Row& row, const SparseVector& objective) {
  double rise = 0;
  for (const auto& [j, value] : row.entries) {
    const auto cost = std::ranges::lower_bound(objective, j, {}, &Entry::index);
    if (cost != objective.end() && cost->index == j) rise += cost->value * value;
  }
  return (rise >= 0 && row.upper < kInfinity) || (rise <= 0 && row.lower > -kInfinity);
}

}  // namespace

bool suits_threat_search(const Hierarchy& hierarchy, int level) {
  const Level& own = hierarchy.level(level);
  const auto columns = hierarchy.columns().begin();
  const auto is_switch = [](const Column& column) {
    return column.lower == column.upper || (column.binary() && column.lower < column.upper);
  };
  if (own.first_column == own.end_column ||
      !std::all_of(columns + own.first_column, columns + own.end_column, is_switch)) {
    return false;
  }
  const bool opposed = cost_ratio(own.objective, hierarchy.level(level + 1)).value_or(0) < 0;
  if (level + 2 == hierarchy.depth()) return opposed;
  // A column that reaches past the follower is kept by most threats. That is still the best that can be done
  // under a budget, but where such columns have costs, an LP weighs those against the levels below.
  const bool reaches_deep = reaches_past_follower(hierarchy, level);
  if (!reaches_deep || !opposed) return !reaches_deep;
  const auto is_budget = [&](const Row& row) {
    return !reaches(row, own.end_column) && binds_moves(row, own.objective);
  };
  const auto is_own = [&](const Entry& entry) { return own.owns(entry.index); };
  const bool has_costs = std::ranges::any_of(own.objective, is_own);
  return !has_costs || std::ranges::any_of(own.rows, is_budget);
}

ThreatSearch::ThreatSearch(Recursion& recursion, int level)
    : recursion_(recursion),
      index_(level),
      level_(recursion.hierarchy().level(level)),
      follower_(recursion.hierarchy().level(level + 1)),
      ratio_(cost_ratio(level_.objective, follower_)),
      coupled_(any_reaches(level_.rows, level_.end_column)),
      follower_links_(links_of(follower_.rows)),
      reply_floor_(reply_floor(recursion.hierarchy(), level, recursion.stop())),
      search_(moves_of(recursion.hierarchy(), level_), *this, recursion.options().uses(covering::kThreatPool),
              recursion.stop()) {
  for (const Row& row : level_.rows) {
    if (reaches(row, level_.end_column))
      std::ranges::move(links_of({&row, 1}), std::back_inserter(coupling_links_));
  }
  for (int k = level + 2; k < recursion.hierarchy().depth(); ++k)
    std::ranges::move(links_of(recursion.hierarchy().level(k).rows), std::back_inserter(deep_links_));
  constexpr int kLiftedMoves = 3;
  const bool lifts = level == 0 && recursion.hierarchy().depth() == 3 && ratio_.value_or(0) < 0 &&
                     !any_reaches(follower_.rows, follower_.end_column) &&
                     reaches_past_follower(recursion.hierarchy(), level);
  if (lifts && recursion.options().uses(kLiftedThreats))
    liftings_.assign(kLiftedMoves, {kLiftedThreats, {0.05, 0.9}});
}

std::vector<RowSide> ThreatSearch::links_of(std::span<const Row> rows) const {
  const std::vector<Column>& columns = recursion_.hierarchy().columns();
  std::vector<StageRow> parted;
  for (const Row& row : rows) {
    StageRow parts{{}, {}, row.lower, row.upper};
    for (const Entry& entry : row.entries) {
      const bool is_switch = entry.index < level_.end_column && columns[entry.index].binary();
      (is_switch ? parts.leader : parts.follower).push_back(entry);
    }
    if (!parts.leader.empty()) parted.push_back(std::move(parts));
  }
  return sides_of(parted, columns);
}

SearchResult ThreatSearch::solve(Incumbent& incumbent, const Watch& watch) {
  // To lift a threat costs about the same for any target that is not close to the optimum.
  constexpr double kLiftedStride = 0.8;
  constexpr double kPlainStride = 0.5;
  incumbent_ = &incumbent;
  kThreatSearch.record();
  SearchResult result =
      covering::search_leader(search_.moves(), Point(recursion_.hierarchy().columns().size()), *this,
                              {.options = recursion_.options(),
                               .replica = recursion_.replica(incumbent, watch),
                               .node_limit = watch.node_limit,
                               .first_stride = liftings_.empty() ? kPlainStride : kLiftedStride});
  if (unbounded_) result.termination = Termination::Unbounded;
  return result;
}

Termination ThreatSearch::reply(const Point& point, Incumbent& incumbent) {
  incumbent_ = &incumbent;
  unbounded_ = false;
  std::vector<double> context;
  for (const int j : level_.linking) {
    if (!recursion_.hierarchy().columns()[j].binary()) context.push_back(point[j]);
  }
  const long began = search_.own_work();
  search_.begin(point, context != context_);
  context_ = std::move(context);
  const Termination ending = search_passes();
  recursion_.count_work(search_.own_work() - began);
  kThreatSearch.record(ending == Termination::Complete);
  return unbounded_ ? Termination::Unbounded : ending;
}

/// A first pass asks only for a reply that suffices, which prunes far more than the search for the best.
Termination ThreatSearch::search_passes() {
  const bool above_last = index_ + 2 == recursion_.hierarchy().depth();
  const bool probing = above_last && search_.most_moves() > kFewMoves;
  const double target = incumbent_->target;
  if (probing) {
    const bool due = target > -kInfinity && probing_.due();
    if (!due) return Termination::NodeLimit;
  }
  Termination ending = Termination::Complete;
  if (target > -kInfinity) {
    covering::CoverSearch::Goal goal{target + slack(target, tolerance::kRoundoff)};
    if (probing) goal.judgements = kProbingEvaluations;
    ending = pass(goal);
  }
  if (probing) probing_.record(incumbent_->suffices(), 0);
  if (ending == Termination::Complete && !incumbent_->suffices())
    ending = probing ? Termination::NodeLimit : pass({});
  remember_killer();
  return ending;
}

/// Tries what is still allowed of the earlier replies, and then searches.
Termination ThreatSearch::pass(const covering::CoverSearch::Goal& goal) {
  for (const ColumnSet& killer : killers_) {
    const Termination ending = search_.probe(killer, goal.target);
    kKillerReplies.record(incumbent_->suffices());
    if (ending != Termination::Complete || incumbent_->suffices()) return ending;
  }
  return search_.search(goal);
}

void ThreatSearch::remember_killer() {
  if (incumbent_->point.empty() || !recursion_.options().uses(kKillerReplies)) return;
  ColumnSet killer = no_columns(level_.end_column);
  for (int j = level_.first_column; j < level_.end_column; ++j) {
    if (incumbent_->point[j] != search_.moves().point()[j]) killer.insert(j);
  }
  std::erase(killers_, killer);
  killers_.insert(killers_.begin(), std::move(killer));
  if (killers_.size() > kMostKillers) killers_.pop_back();
}

/// Whether the bounds imply `side` for any tender, once the follower has decided as in `point`.
bool ThreatSearch::always_holds(const RowSide& side, const Point& point) const {
  double most = side.range.upper;
  for (const auto& [j, value] : side.follower) {
    const Column& column = recursion_.hierarchy().columns()[j];
    most += value * (j < follower_.end_column ? point[j] : value > 0 ? column.upper : column.lower);
  }
  return most <= side.limit;
}

std::vector<covering::Threat> ThreatSearch::judge(const covering::Moves& moves, const ColumnSet& open,
                                                  double enough) {
  constexpr double kWeightOfLatest = 0.1;
  const long began = work();
  std::vector<covering::Threat> threats = plain_threats(moves, enough);
  judge_work_ += kWeightOfLatest * (static_cast<double>(work() - began) - judge_work_);
  const auto moves_left = std::min<std::size_t>(moves.most_moves(open), liftings_.size());
  const double needed = enough + moves.cost() - moves.least_cost(open);
  if (threats.empty() || moves_left == 0 || !std::isfinite(needed) || threats.back().cost < needed)
    return threats;
  // It pays if the children that it spares would have cost more.
  const auto lift = [&] {
    const long lifting_began = work();
    std::optional<covering::Threat> threat = lifted_threat(moves, open, needed);
    if (!threat) return false;
    const int spared = threats.back().kept.count_common(open) - threat->kept.count_common(open);
    threats.push_back(std::move(*threat));
    return static_cast<double>(work() - lifting_began) <=
           judge_work_ * spared * static_cast<double>(moves_left);
  };
  liftings_[moves_left - 1].spend([&] { return work(); }, lift);
  return threats;
}

std::optional<covering::Threat> ThreatSearch::lifted_threat(const covering::Moves& moves, ColumnSet open,
                                                            double enough) {
  constexpr double kShareOfChildren = 0.5;
  // An attack that barely refutes this defence refutes few others, so a stronger one is sought.
  const double conceded = incumbent_->cutoff - moves.cost();
  const double target = conceded > enough ? conceded / *ratio_ : -kInfinity;
  const MilpResult attack = recursion_.best_reply(index_ + 1, moves.point(), target);
  if (attack.point.empty()) return std::nullopt;
  ColumnSet closing = no_columns(level_.end_column);
  covering::keep_open(follower_links_, attack.point, attack.point, closing);
  open = open.without(closing).without(moves.moved());
  const double most_work = kShareOfChildren * judge_work_ * open.size() * moves.most_moves(open);
  long spent = 0;
  std::optional<covering::Threat> threat = lift_threat(
      recursion_.hierarchy(), {index_, attack.point, std::move(open), enough, static_cast<long>(most_work)},
      recursion_.stop(), spent);
  recursion_.count_work(spent);
  return threat;
}

std::vector<covering::Threat> ThreatSearch::plain_threats(const covering::Moves& moves, double enough) {
  const bool opposed = ratio_.value_or(0) < 0;
  const double target = opposed && recursion_.options().uses(kRefutation) ? enough / *ratio_ : -kInfinity;
  const MilpResult reply = recursion_.best_reply(index_ + 1, moves.point(), target);
  covering::Threat threat{no_columns(level_.end_column), kInfinity};
  ColumnSet& kept = threat.kept;
  if (reply.outcome == Outcome::Infeasible || reply.outcome == Outcome::Unbounded) {
    covering::relax_nothing(follower_links_, moves.point(), kept);
    if (reply.outcome == Outcome::Unbounded) covering::keep_tenders(follower_links_, kept);
    covering::keep_tenders(deep_links_, kept);
    return {std::move(threat)};
  }
  const bool refuted = reply.value <= target + slack(target, tolerance::kRoundoff);
  if (target > -kInfinity) kRefutation.record(refuted);
  const std::optional<double> cost = refuted ? *ratio_ * reply.value : reaction_cost(reply);
  if (!cost) return {};
  threat.cost = refuted ? *cost : *cost - moves.cost();
  for (const RowSide& side : deep_links_) {
    if (!always_holds(side, reply.point)) covering::keep_tenders({&side, 1}, kept);
  }
  if (!opposed || threat.cost == kInfinity) {
    covering::relax_nothing(follower_links_, reply.point, kept);
    covering::keep_tenders(deep_links_, kept);
    covering::keep_tenders(coupling_links_, kept);
  }
  covering::keep_open(follower_links_, reply.point, reply.point, kept);
  return {std::move(threat)};
}

/// This level's objective under the best of the follower's best replies. The point is offered to the
/// incumbent.
std::optional<double> ThreatSearch::reaction_cost(const MilpResult& reply) {
  if (reply.outcome != Outcome::Optimal) return std::nullopt;
  Incumbent reaction{.step = level_.step};
  if (ratio_ && !coupled_) {
    reaction.offer(reply.point, dot(level_.objective, reply.point));
  } else {
    Subproblem decided = Subproblem::of_level(recursion_.hierarchy(), index_, reply.point);
    for (int j = level_.first_column; j < level_.end_column; ++j) decided.fix(j, reply.point[j]);
    const Termination ending = recursion_.refine(std::move(decided), reply.point, reaction);
    unbounded_ = ending == Termination::Unbounded;
    if (ending != Termination::Complete) return std::nullopt;
  }
  const bool accepted = reaction.point.empty() || incumbent_->offer(reaction.point, reaction.value);
  return accepted ? std::optional(reaction.value) : std::nullopt;
}

}  // namespace twostage::multilevel
