#include "oracle/evaluator.h"

#include <numeric>
#include <unordered_map>

#include "oracle/parallel/messages.h"
#include "oracle/parallel/other_ranks.h"
#include "search/sharing/gather.h"
#include "util/hash.h"

namespace twostage {
namespace {

/// Up to this work each replica answers for all scenarios, so that an easy problem waits for none of them.
constexpr long kWorkBeforeDividing = 10'000'000;

/// Subproblems dealt out by their scenarios, so that each scenario always goes to the same rank or replica.
struct Deal {
  Deal(std::vector<Subproblem> subproblems, int count) : shares(count) {
    for (Subproblem& subproblem : subproblems) {
      const int share = subproblem.scenario % count;
      places.emplace_back(share, shares[share].size());
      shares[share].push_back(std::move(subproblem));
    }
  }

  /// `answers` are by share.
  std::vector<SubproblemResult> in_order(std::vector<std::vector<SubproblemResult>> answers) const {
    std::vector<SubproblemResult> results;
    results.reserve(places.size());
    for (const auto& [share, place] : places) results.push_back(std::move(answers[share][place]));
    return results;
  }

  std::vector<std::vector<Subproblem>> shares;
  std::vector<std::pair<int, std::size_t>> places;
};

/// For each scenario, the first that has the same changes.
std::vector<int> find_twins(const Problem& problem) {
  std::vector<int> twins;
  if (problem.scenarios.blocks().size() > 1) {  // a search would have to list the combinations
    twins.resize(problem.scenario_count());
    std::iota(twins.begin(), twins.end(), 0);
    return twins;
  }
  std::unordered_map<std::uint64_t, int> first;
  for (const Scenario& scenario : problem.scenarios) {
    std::uint64_t hash = 0;
    for (const Change& change : scenario.changes) {
      hash = hash_combine(hash + change.row + change.column, std::bit_cast<std::uint64_t>(change.value));
    }
    const int own = static_cast<int>(twins.size());
    const int twin = first.try_emplace(hash, own).first->second;
    twins.push_back(twin != own && problem.scenarios[twin].changes == scenario.changes ? twin : own);
  }
  return twins;
}

}  // namespace

struct Evaluator::State {
  State(const OracleSetting& setting, const Options& options, Communicator* group)
      : others(setting, options),
        workers(setting, options.threads, others.ranks()),
        twins(find_twins(setting.problem)),
        replicas(setting.problem.scenario_count() > 1 ? group : nullptr),
        work_before_dividing(options.uses(kLongRounds) ? kWorkBeforeDividing : 0) {}

  bool divides() const { return replicas != nullptr && replicas->in_step() && work >= work_before_dividing; }

  std::vector<SubproblemResult> answer(const Query& query, std::vector<Subproblem> subproblems) {
    if (others.ranks() > 1) return answer_with_ranks(query, std::move(subproblems));
    foresee(query, subproblems);
    if (divides()) {
      if (auto results = answer_with_replicas(query, subproblems)) return std::move(*results);
    }
    std::vector<SubproblemResult> results = workers.answer(query, subproblems);
    for (const SubproblemResult& result : results) work += result.work;
    return results;
  }

  /// The very first exact answers may be the hardest, so one is tried. The oracle's cache keeps it.
  void foresee(const Query& query, std::span<const Subproblem> subproblems) {
    const bool exact = query.kind == Query::Kind::Reply || query.kind == Query::Kind::Cost;
    if (replicas == nullptr || !replicas->in_step() || divides() || !exact || subproblems.empty()) return;
    work += workers.answer(query, subproblems.first(1)).front().work * std::ssize(subproblems);
  }

  /// Ranks work on their shares while this one works on its own.
  std::vector<SubproblemResult> answer_with_ranks(const Query& query, std::vector<Subproblem> subproblems) {
    const Deal deal(std::move(subproblems), others.ranks());
    std::vector<std::vector<SubproblemResult>> answers(others.ranks());
    for (int rank = 1; rank < others.ranks(); ++rank) others.ask(rank, query, deal.shares[rank]);
    answers[0] = workers.answer(query, deal.shares[0]);
    for (int rank = 1; rank < others.ranks(); ++rank)
      answers[rank] = others.collect(rank, deal.shares[rank].size());
    return deal.in_order(std::move(answers));
  }

  /// Nothing where the replicas have parted.
  std::optional<std::vector<SubproblemResult>> answer_with_replicas(const Query& query,
                                                                    std::vector<Subproblem> subproblems) {
    const std::uint64_t task =
        messages::hash_of(messages::Packer()(query.kind, query.leader, subproblems).bytes());
    const Deal deal(std::move(subproblems), replicas->size());
    const messages::Report own{workers.answer(query, deal.shares[replicas->index()]), StopReason::None,
                               workers.met_unbounded_follower()};
    std::optional<std::vector<messages::Report>> reports = sharing::gather(*replicas, task, own);
    if (!reports) return std::nullopt;
    std::vector<std::vector<SubproblemResult>> answers;
    for (messages::Report& report : *reports) {
      replica_met_unbounded_follower |= report.met_unbounded_follower;
      for (const SubproblemResult& result : report.results) replicas->count_divided_work(result.work);
      answers.push_back(std::move(report.results));
    }
    return deal.in_order(std::move(answers));
  }

  OtherRanks others;
  WorkerPool workers;
  std::vector<int> twins;
  Communicator* replicas;
  long work_before_dividing;
  long work = 0;
  bool replica_met_unbounded_follower = false;
};

Evaluator::Evaluator(const Problem& problem, const Structure& structure, const Options& options,
                     const Stop& stop, Progress* progress, Communicator* replicas)
    : setting_{problem,
               structure,
               options.pessimistic,
               stop,
               progress,
               oracle_mode(options),
               problem.scenario_count() == 1 ? Workers{options.threads, replicas, &options}
                                             : Workers{.options = &options}},
      options_(options),
      replicas_(replicas),
      state_(std::make_unique<State>(setting_, options, replicas)) {}

Evaluator::~Evaluator() = default;

std::vector<SubproblemResult> Evaluator::ask(const Query& query, std::vector<Subproblem> subproblems) {
  const std::vector<int>& twins = state_->twins;
  const auto is_first = [&](const Subproblem& subproblem) {
    return twins[subproblem.scenario] == subproblem.scenario;
  };
  if (query.batches.count > 0 || std::ranges::all_of(subproblems, is_first))
    return state_->answer(query, std::move(subproblems));
  std::vector<Subproblem> distinct;
  std::unordered_map<int, std::size_t> places;
  for (const Subproblem& subproblem : subproblems) {
    const auto [place, added] = places.try_emplace(twins[subproblem.scenario], distinct.size());
    if (added) distinct.push_back({place->first, subproblem.cutoff, subproblem.hint});
  }
  std::vector<SubproblemResult> answers = state_->answer(query, std::move(distinct));
  std::vector<SubproblemResult> results;
  for (const Subproblem& subproblem : subproblems) {
    SubproblemResult& answer = answers[places[twins[subproblem.scenario]]];
    results.push_back(answer);
    answer.work = 0;
  }
  return results;
}

Evaluation Evaluator::evaluate(std::span<const double> leader, std::span<const double> hints) {
  Solution solution{{leader.begin(), leader.end()}};
  const std::size_t length = hints.empty() ? 0 : setting_.problem.follower_columns();
  std::vector<Subproblem> subproblems;
  for (int s = 0; s < setting_.problem.scenario_count(); ++s) {
    const auto hint = hints.subspan(s * length, length);
    subproblems.push_back({s, kInfinity, {hint.begin(), hint.end()}});
  }
  std::vector<double> costs;
  bool known = true;
  for (SubproblemResult& result :
       ask({Query::Kind::Reply, solution.leader, {}, lp_techniques(options_)}, std::move(subproblems))) {
    if (result.outcome == Outcome::Infeasible) return {Outcome::Infeasible};
    known = known && (result.outcome == Outcome::Optimal || result.outcome == Outcome::Unbounded);
    costs.push_back(result.bound);
    solution.replies.push_back(result.replies.empty() ? Reply() : std::move(result.replies.front()));
  }
  if (!known) return {Outcome::Unknown};
  solution.objective = options_.risk.measure(setting_.problem.scenarios, costs);
  for (int j = 0; j < setting_.problem.leader_columns; ++j)
    solution.objective += setting_.problem.core.columns[j].cost * leader[j];
  if (solution.objective == -kInfinity) return {Outcome::Unbounded};
  return {Outcome::Optimal, std::move(solution)};
}

int Evaluator::width() const {
  return std::max(1, options_.threads) *
         (state_->divides() ? state_->replicas->size() : state_->others.ranks());
}

Oracle& Evaluator::oracle(int scenario) {
  return state_->workers.worker(state_->twins[scenario]).oracle();
}

bool Evaluator::met_unbounded_follower() const {
  return state_->workers.met_unbounded_follower() || state_->others.met_unbounded_follower() ||
         state_->replica_met_unbounded_follower;
}

}  // namespace twostage
