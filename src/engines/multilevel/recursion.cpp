#include "engines/multilevel/recursion.h"

#include "engines/multilevel/linking_tree.h"
#include "engines/multilevel/threat_search.h"
#include "model/packer.h"

namespace twostage::multilevel {

Recursion::Recursion(const Hierarchy& hierarchy, const Options& options, const Stop& stop,
                     TwoLevelSolver two_level, Progress* progress)
    : hierarchy_(hierarchy),
      options_(options),
      stop_(stop),
      two_level_(std::move(two_level)),
      memories_(hierarchy.depth()),
      last_level_(stop, progress, 1, options.cbc_oracle) {
  const Level& last = hierarchy.level(hierarchy.depth() - 1);
  Milp milp{{hierarchy.columns().begin() + last.first_column, hierarchy.columns().end()}, {}};
  for (const auto& [j, cost] : last.objective) milp.columns[j - last.first_column].cost = cost;
  std::vector<bool> noisy;
  for (const Row& row : last.rows) {
    Row& tender = tenders_.emplace_back(Row{{}, row.lower, row.upper});
    Row& own = milp.rows.emplace_back(tender);
    for (const auto& [j, value] : row.entries) {
      j < last.first_column ? tender.entries.push_back({j, value})
                            : own.entries.push_back({j - last.first_column, value});
    }
    noisy.push_back(!is_integer_row(tender.entries, hierarchy.columns()));
  }
  last_level_.load(0, std::move(milp), noisy);
  for (int k = 0; k + 1 < hierarchy.depth() && options.uses(kThreatSearch); ++k) {
    if (suits_threat_search(hierarchy, k))
      memories_[k].threat_search = std::make_unique<ThreatSearch>(*this, k);
  }
}

Recursion::~Recursion() = default;

sharing::Replica Recursion::replica(Incumbent& incumbent, const Watch& watch) const {
  const auto offer = [this, &incumbent](Bytes bytes) {
    const auto point = messages::Unpacker(std::move(bytes)).next<Point>();
    incumbent.offer(point, dot(hierarchy_.level(0).objective, point));
  };
  return {watch.group,
          stop_,
          options_.uses(kLongRounds),
          watch.progress,
          [&incumbent] { return incumbent.value; },
          [&incumbent] { return messages::Packer()(incumbent.point).bytes(); },
          offer};
}

SearchResult Recursion::solve(Incumbent& incumbent, const Watch& watch) {
  if (const auto& threats = memories_.front().threat_search) return threats->solve(incumbent, watch);
  return search(Subproblem::of_level(hierarchy_, 0, {}), incumbent, watch);
}

MilpResult Recursion::best_reply(int level, const Point& point, double target) {
  const bool last = level == hierarchy_.depth() - 1;
  const MilpResult answer = last ? last_level_answer(point, target) : recalled_answer(level, point, target);
  MilpResult result{answer.outcome, answer.value};
  if (answer.point.empty()) return result;
  result.point = point;
  std::ranges::copy(answer.point, result.point.begin() + hierarchy_.level(level).first_column);
  return result;
}

MilpResult Recursion::last_level_answer(const Point& point, double target) {
  std::vector<Interval> sides;
  sides.reserve(tenders_.size());
  for (const Row& tender : tenders_) {
    const double used = dot(tender.entries, point);
    sides.push_back({tender.lower - used, tender.upper - used});
  }
  MilpResult result = last_level_.solve(sides, {.target = target});
  for (double& value : result.point)
    value = is_integral(value, tolerance::kRoundoff) ? std::rint(value) : value;
  return result;
}

MilpResult Recursion::recalled_answer(int level, const Point& point, double target) {
  constexpr std::size_t kMostNumbersKept = 1 << 22;
  std::vector<double> key;
  for (const int j : hierarchy_.level(level).linking) key.push_back(point[j]);
  auto& answers = memories_[level].answers;
  if (const auto known = answers.find(key); known != answers.end()) return known->second;
  MilpResult answer = new_answer(level, point, target);
  if (answers.size() * point.size() > kMostNumbersKept) answers.clear();
  if (answer.outcome != Outcome::Unknown) answers.emplace(std::move(key), answer);
  return answer;
}

MilpResult Recursion::new_answer(int level, const Point& point, double target) {
  Incumbent best{.target = target, .step = hierarchy_.level(level).step};
  Termination ending = Termination::NodeLimit;
  if (const auto& threats = memories_[level].threat_search) ending = threats->reply(point, best);
  bool proven = !best.suffices();
  if (ending == Termination::NodeLimit) {
    best.target = -kInfinity;
    ending = search(Subproblem::of_level(hierarchy_, level, point), best).termination;
    proven = true;
  }
  if (ending == Termination::Unbounded) return {Outcome::Unbounded};
  if (ending != Termination::Complete) return {Outcome::Unknown};
  if (best.point.empty()) return {Outcome::Infeasible};
  return {.outcome = proven ? Outcome::Optimal : Outcome::Unknown,
          .value = best.value,
          .point = {best.point.begin() + hierarchy_.level(level).first_column, best.point.end()}};
}

SearchResult Recursion::search(const Subproblem& subproblem, Incumbent& incumbent, const Watch& watch) {
  if (subproblem.follower == hierarchy_.depth()) return {solve_single_level(subproblem, incumbent)};
  const std::vector<int>& linking = hierarchy_.level(subproblem.follower).linking;
  if (std::ranges::all_of(linking, [&](int j) { return subproblem.fixed(j); })) {
    Point point(subproblem.columns.size());
    for (const int j : linking) point[j] = subproblem.columns[j].lower;
    return {refine(subproblem, point, incumbent)};
  }
  if (subproblem.follower + 1 == hierarchy_.depth()) return {solve_two_levels(subproblem, incumbent)};
  return search_linking_tree(*this, subproblem, incumbent, watch);
}

/// An opponent that reaches this value leaves `subproblem` nothing below `cutoff`.
double Recursion::refuting_value(const Subproblem& subproblem, double cutoff) const {
  const Level& follower = hierarchy_.level(subproblem.follower);
  const double ratio = cost_ratio(subproblem.objective, follower).value_or(0);
  if (ratio >= 0 || !options_.uses(kRefutation)) return -kInfinity;
  SparseVector own_costs = subproblem.objective;
  std::erase_if(own_costs, [&](const Entry& entry) { return entry.index >= follower.first_column; });
  const double least = range_of(own_costs, subproblem.columns).lower;
  return std::isfinite(cutoff - least) ? (cutoff - least) / ratio : -kInfinity;
}

Termination Recursion::refine(Subproblem subproblem, const Point& point, Incumbent& incumbent) {
  const Level& follower = hierarchy_.level(subproblem.follower);
  for (const int j : follower.linking) subproblem.fix(j, point[j]);
  const double target = refuting_value(subproblem, incumbent.cutoff);
  const MilpResult reply = best_reply(subproblem.follower, point, target);
  if (reply.value <= target) return Termination::Complete;
  if (reply.outcome == Outcome::Unknown) return unfinished();
  if (reply.outcome != Outcome::Optimal) return Termination::Complete;  // there is no best reply

  Subproblem with_this_reply = subproblem;
  with_this_reply.follower = hierarchy_.depth();
  for (int j = follower.first_column; j < std::ssize(point); ++j) with_this_reply.fix(j, reply.point[j]);
  const Termination ending = solve_single_level(with_this_reply, incumbent);
  const bool ties_matter = !cost_ratio(subproblem.objective, follower) || subproblem.has_coupling_rows();
  if (ending != Termination::Complete || !ties_matter) return ending;

  subproblem.absorb_follower(reply.value);
  return search(subproblem, incumbent).termination;
}

Termination Recursion::solve_single_level(const Subproblem& subproblem, Incumbent& incumbent) {
  const MilpResult result = solve_milp(subproblem.relaxation(), stop_, {.cutoff = incumbent.cutoff});
  if (result.outcome == Outcome::Unbounded) return Termination::Unbounded;
  const bool accepted = result.point.empty() || incumbent.offer(result.point, result.value);
  return accepted && result.outcome != Outcome::Unknown ? Termination::Complete : unfinished();
}

Termination Recursion::solve_two_levels(Subproblem subproblem, Incumbent& incumbent) {
  // As a row, the cutoff would keep a problem without coupling rows from the faster engines.
  if (incumbent.cutoff < kInfinity && subproblem.has_coupling_rows())
    subproblem.rows.push_back({subproblem.objective, -kInfinity, incumbent.cutoff});
  const TwoLevelForm form(subproblem);
  if (!form.consistent()) return Termination::Complete;
  constexpr long kWorkPerSolve = 500'000;
  constexpr long kWorkPerNode = 1000;
  const Result result = two_level_(form.problem());
  work_ += kWorkPerSolve + kWorkPerNode * result.statistics.nodes;
  if (result.status == Status::Unbounded) return Termination::Unbounded;
  if (result.status == Status::Infeasible) return Termination::Complete;
  if (result.status != Status::Optimal) return unfinished();
  const Point point = form.point(*result.solution);
  const bool accepted = incumbent.offer(point, dot(subproblem.objective, point));
  return accepted ? Termination::Complete : unfinished();
}

}  // namespace twostage::multilevel
