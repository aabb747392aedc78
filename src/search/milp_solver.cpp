#include "search/milp_solver.h"

#include "backend/cbc.h"
#include "search/milp_handler.h"
#include "search/packing/packing_search.h"
#include "search/presolve.h"
#include "search/set_cover.h"
#include "search/sharing/shared_milp.h"
#include "search/single_row.h"
#include "search/special_solvers.h"

namespace twostage {
namespace {

constexpr long kWarmNodes = 500;
constexpr long kLeanNodes = 500;
constexpr int kCutRounds = 20;
/// Our tree gets about this many nanoseconds before CBC takes over.
constexpr long kWorkBeforeCbc = 5'000'000'000;

bool settled(const MilpResult& result, const MilpLimits& limits, const Stop& stop) {
  return result.outcome != Outcome::Unknown || result.value <= limits.target ||
         result.nodes >= limits.nodes || stop.requested();
}

/// Settles a MILP whose relaxation has no floor: with rational data it has none either, if it has a point.
MilpResult settle_unbounded(Milp milp, const Stop& stop) {
  for (Column& column : milp.columns) column.cost = 0;
  MilpResult result = solve_milp(milp, stop);
  if (result.outcome == Outcome::Infeasible) return result;
  return {result.outcome == Outcome::Optimal ? Outcome::Unbounded : Outcome::Unknown};
}

MilpResult hand_to_cbc(const Milp& milp, const Stop& stop, const MilpLimits& limits, MilpHandler& handler,
                       SearchResult search) {
  const MilpResult answer =
      solve_with_cbc(milp, stop, {handler.cutoff(), limits.gap, limits.nodes - search.nodes});
  if (!answer.point.empty()) handler.offer(answer.point);
  search.bound = std::max(search.bound, answer.bound);
  search.nodes += answer.nodes;
  if (answer.outcome != Outcome::Unknown && answer.outcome != Outcome::Unbounded)
    search.termination = Termination::Complete;
  return handler.result(search);
}

MilpResult solve_by_lp(const Milp& milp, const Stop& stop, const MilpLimits& limits, long& work) {
  if (auto packed = kKnapsackSolver.allowed(limits) ? solve_single_row(milp, stop) : std::nullopt) {
    return packed->value < limits.cutoff || limits.cutoff == kInfinity
               ? *packed
               : MilpResult{Outcome::Cutoff, kInfinity, packed->value};
  }
  MilpHandler handler(milp, limits);
  Tree tree(milp,
            {.node_limit = std::min(kLeanNodes, limits.nodes),
             .objective_step = objective_step(milp.columns),
             .reliability = 0,
             .depth_first = true},
            stop);
  SearchResult search = tree.solve(handler);
  if (settled(handler.result(search), limits, stop)) {
    work += tree.work();
  } else {
    tree.options() = {.node_limit = limits.nodes,
                      .work_limit = is_benign(milp) ? kWorkBeforeCbc : std::numeric_limits<long>::max(),
                      .objective_step = tree.options().objective_step,
                      .reliability = 1,
                      .root_cut_rounds = kCutRounds};
    search = sharing::solve_in_step(limits.workers.replicas, tree, handler, stop, work);
  }
  MilpResult result = handler.result(search);
  if (result.outcome == Outcome::Unbounded) return settle_unbounded(milp, stop);
  // A later replica is stopped when its group falls apart, and its answer is then of no use.
  const bool over = search.termination == Termination::Stopped || settled(result, limits, stop);
  return over ? result : hand_to_cbc(milp, stop, limits, handler, search);
}

using BlockSolver = MilpResult (*)(const Milp&, const Stop&, const MilpLimits&, long& work);
MilpResult solve_block(const Milp& milp, const Stop& stop, const MilpLimits& limits, long& work);

/// All blocks but the last are solved outright, and the last under what is left of the limits.
MilpResult solve_blocks(Reduction& reduction, const Stop& stop, const MilpLimits& limits, long& work,
                        BlockSolver solver) {
  MilpResult total{Outcome::Optimal, reduction.fixed_cost, reduction.fixed_cost, std::move(reduction.point)};
  bool unbounded = false;
  for (const Block& block : reduction.blocks) {
    const bool last = &block == &reduction.blocks.back();
    std::vector<double> hint;
    for (std::size_t k = 0; !limits.hint.empty() && k < block.columns.size(); ++k)
      hint.push_back(limits.hint[block.columns[k]]);
    MilpLimits own{.nodes = limits.nodes, .hint = hint, .workers = limits.workers};
    if (last && !unbounded) {
      own.cutoff = limits.cutoff - total.value;
      own.target = limits.target - total.value;
      own.gap = total.value == 0 ? limits.gap : 0;
    }
    MilpResult part = solver(block.milp, stop, own, work);
    total.nodes += part.nodes;
    if (part.outcome == Outcome::Infeasible) return part;
    unbounded |= part.outcome == Outcome::Unbounded;
    if (part.outcome == Outcome::Unbounded) continue;
    if (part.outcome == Outcome::Unknown && (!last || unbounded)) return {.nodes = total.nodes};
    total.outcome = part.outcome;
    total.value += part.value;
    total.bound += part.bound;
    for (std::size_t k = 0; k < part.point.size(); ++k) total.point[block.columns[k]] = part.point[k];
  }
  if (unbounded) return {Outcome::Unbounded};
  if (total.outcome == Outcome::Optimal && total.value >= limits.cutoff)
    total = {Outcome::Cutoff, kInfinity, total.bound};
  if (total.value == kInfinity) total.point.clear();
  return total;
}

MilpResult solve_presolved(const Milp& milp, const Stop& stop, const MilpLimits& limits, long& work,
                           BlockSolver solver = solve_block) {
  std::optional<Reduction> reduction = presolve(milp);
  if (!reduction) return {Outcome::Infeasible, kInfinity, kInfinity};
  work += reduction->work;
  MilpResult result = solve_blocks(*reduction, stop, limits, work, solver);
  // Should round-off in the reductions ever spoil the point, the MILP is solved as it stands.
  if (!result.point.empty() && !milp.admits(result.point)) return solve_by_lp(milp, stop, limits, work);
  return result;
}

/// Where a `search` with no LP does not settle it soon, the LP has a short turn, since it may be tight.
MilpResult solve_without_lp(const Milp& milp, const Stop& stop, MilpLimits limits, long& work, auto search) {
  constexpr long kWorkBeforeLp = 500'000'000;
  constexpr long kLpNodes = 3;
  MilpResult first = search(limits, kWorkBeforeLp);
  if (settled(first, limits, stop)) return first;
  limits.hint = first.point;
  MilpLimits short_turn = limits;
  short_turn.nodes = kLpNodes;
  MilpResult second = solve_presolved(milp, stop, short_turn, work, solve_by_lp);
  if (second.outcome != Outcome::Unknown) return second;
  return search(limits, std::numeric_limits<long>::max());
}

MilpResult solve_packing(const Milp& milp, const packing::ConflictGraph& graph, const Stop& stop,
                         const MilpLimits& limits, long& work) {
  work += graph.work;
  return solve_without_lp(milp, stop, limits, work, [&](const MilpLimits& own, long work_limit) {
    return packing::search(milp, graph, own, work_limit, stop, work);
  });
}

std::optional<packing::ConflictGraph> conflict_graph_of(const Milp& milp, const MilpLimits& limits) {
  return kConflictGraphSolver.allowed(limits) ? packing::read_conflict_graph(milp) : std::nullopt;
}

MilpResult solve_block(const Milp& milp, const Stop& stop, const MilpLimits& limits, long& work) {
  const Options* const options = limits.workers.options;
  const bool may_cover = options == nullptr || options->uses(set_cover::kSolver);
  if (may_cover && set_cover::is_cover(milp) && set_cover::is_dense(milp)) {
    return solve_without_lp(milp, stop, limits, work, [&](const MilpLimits& own, long work_limit) {
      return set_cover::search(milp, own, work_limit, stop, work);
    });
  }
  const std::optional<packing::ConflictGraph> graph = conflict_graph_of(milp, limits);
  return graph ? solve_packing(milp, *graph, stop, limits, work) : solve_by_lp(milp, stop, limits, work);
}

/// The sides decide what is a conflict, so the question is asked anew until it has failed often.
class ConflictGraphs final : public SpecialSolver {
 public:
  explicit ConflictGraphs(const Stop& stop) : stop_(stop) {}

  static std::unique_ptr<SpecialSolver> make(const Milp& milp, const Stop& stop) {
    const bool possible = std::ranges::any_of(milp.columns, &Column::integer);
    return possible ? std::make_unique<ConflictGraphs>(stop) : nullptr;
  }

  MilpResult solve(const Milp& milp, const MilpLimits& limits, long& work) override {
    constexpr long kTrials = 3;
    if (!found_one_ && failures_ >= kTrials) return {};
    const std::optional<packing::ConflictGraph> graph = packing::read_conflict_graph(milp);
    found_one_ |= graph.has_value();
    if (!graph) ++failures_;
    return graph ? solve_packing(milp, *graph, stop_, limits, work) : MilpResult{};
  }

 private:
  const Stop& stop_;
  bool found_one_ = false;
  long failures_ = 0;
};

}  // namespace

const SolverPlugin kConflictGraphSolver{{"conflict-graph-follower", Technique::Kind::FollowerSolver},
                                        ConflictGraphs::make};

struct MilpSolver::State {
  /// A running mean of the work that one way of solving takes.
  struct Record {
    double work = 0;
    void note(long latest) {
      work += (static_cast<double>(latest) - work) * (work == 0 ? 1 : kWeightOfLatest);
    }
    static constexpr double kWeightOfLatest = 0.1;
  };

  Milp milp;
  const Stop& stop;
  std::unique_ptr<Tree> warm_tree;
  Record warm;
  Record presolved;
  long solves = 0;
  long work = 0;
  std::vector<std::pair<const SolverPlugin*, std::unique_ptr<SpecialSolver>>> specials;

  /// Takes the way that has been cheaper, and now and then the other.
  bool prefers_warm() {
    constexpr long kSolvesPerTrial = 32;
    constexpr long kFirstTrial = 3;
    ++solves;
    if (solves < kFirstTrial) return false;
    return (warm.work <= presolved.work) != (solves % kSolvesPerTrial == 0);
  }

  MilpResult solve_warm(MilpLimits limits) {
    if (!warm_tree) {
      warm_tree = std::make_unique<Tree>(
          milp,
          TreeOptions{.objective_step = objective_step(milp.columns), .reliability = 0, .depth_first = true},
          stop);
    }
    warm_tree->options().node_limit = std::min(kWarmNodes, limits.nodes);
    MilpHandler handler(milp, limits);
    const long before = warm_tree->work();
    MilpResult result = handler.result(warm_tree->solve(handler));
    work += warm_tree->work() - before;
    if (result.outcome != Outcome::Unbounded && settled(result, limits, stop)) return result;
    if (!result.point.empty()) limits.hint = result.point;
    return solve_presolved(milp, stop, limits, work);
  }

  MilpResult solve_generally(const MilpLimits& limits) {
    const long before = work;
    const bool use_warm = prefers_warm();
    MilpResult result = use_warm ? solve_warm(limits) : solve_presolved(milp, stop, limits, work);
    (use_warm ? warm : presolved).note(work - before);
    return result;
  }

  /// By the special solvers from number `first` on, and then the general way.
  MilpResult solve_from(std::size_t first, MilpLimits limits) {
    if (first == specials.size()) return solve_generally(limits);
    const auto& [plugin, solver] = specials[first];
    if (!plugin->allowed(limits)) return solve_from(first + 1, limits);
    const long began = work;
    MilpResult result = solver->solve(milp, limits, work);
    const bool done = settled(result, limits, stop);
    if (done || work > began) plugin->technique.record(done, work - began);
    if (done) return result;
    if (!result.point.empty()) limits.hint = result.point;
    const long passed_on = work;
    MilpResult later = solve_from(first + 1, limits);
    solver->note_failure(work - passed_on);
    return later;
  }
};

MilpSolver::MilpSolver(Milp milp, const Stop& stop) : state_(new State{std::move(milp), stop}) {
  for (const SolverPlugin* plugin : kSpecialSolvers) {
    std::unique_ptr<SpecialSolver> solver = plugin->make(state_->milp, stop);
    if (solver) state_->specials.emplace_back(plugin, std::move(solver));
  }
}

MilpSolver::MilpSolver(MilpSolver&& other) noexcept = default;

MilpSolver::~MilpSolver() = default;

const Milp& MilpSolver::milp() const {
  return state_->milp;
}

void MilpSolver::set_row_bounds(int row, double lower, double upper) {
  state_->milp.rows[row].lower = lower;
  state_->milp.rows[row].upper = upper;
  if (state_->warm_tree) state_->warm_tree->set_row_bounds(row, lower, upper);
}

MilpResult MilpSolver::solve(const MilpLimits& limits) {
  return state_->solve_from(0, limits);
}

long MilpSolver::work() const {
  return state_->work;
}

MilpResult solve_milp_by_cbc(const Milp& milp, const Stop& stop, const MilpLimits& limits) {
  MilpResult answer = solve_with_cbc(milp, stop, {limits.cutoff, limits.gap, limits.nodes});
  if (settled(answer, limits, stop)) return answer;
  MilpLimits rest = limits;
  if (!answer.point.empty()) rest.hint = answer.point;
  return solve_milp(milp, stop, rest);
}

MilpResult solve_milp(const Milp& milp, const Stop& stop, const MilpLimits& limits) {
  long work = 0;
  if (const auto graph = conflict_graph_of(milp, limits))
    return solve_packing(milp, *graph, stop, limits, work);
  return solve_presolved(milp, stop, limits, work);
}

}  // namespace twostage
