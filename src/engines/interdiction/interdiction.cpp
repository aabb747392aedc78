#include "engines/interdiction/interdiction.h"

#include "engines/enumeration/enumeration.h"
#include "engines/interdiction/cut_search.h"
#include "engines/interdiction/dominance.h"
#include "engines/interdiction/interdiction_cuts.h"
#include "engines/interdiction/knapsack_search.h"
#include "engines/interdiction/ladder.h"
#include "engines/interdiction/reply_costs.h"
#include "engines/interdiction/slack_rows.h"
#include "engines/interdiction/subset_sum.h"
#include "engines/replica.h"
#include "engines/zero_sum/covers.h"
#include "search/covering/moves.h"
#include "util/log.h"

namespace twostage::interdiction {
namespace {

/// Whether most attacks drop few items, and the bounds give the leader's cost a floor.
bool can_be_mended(const GainBlocks& game) {
  constexpr double kLeastHarmlessShare = 0.75;
  double floor = 0;
  Mendability all;
  for (const GainBlock& block : game.blocks) {
    const Mendability own = mendability(block);
    all = {all.literals + own.literals, all.harmless + own.harmless};
    floor += block.least_cost;
  }
  return floor > -kInfinity && all.harmless >= kLeastHarmlessShare * all.literals;
}

/// For many small followers. One alone is quicker to search by its covers.
bool can_be_laddered(const Task& task, GainBlocks& game, const Stop& stop) {
  constexpr std::size_t kFewestBlocks = 3;
  if (!kLadders.applies(task) || game.blocks.size() < kFewestBlocks) return false;
  // Blocks rise in size, and the largest is the likeliest to fail.
  for (auto block = game.blocks.rbegin(); block != game.blocks.rend(); ++block) {
    const bool built = build_ladder(*block, stop);
    if (built) continue;
    for (GainBlock& other : game.blocks) other.ladder.clear();
    return false;
  }
  return true;
}

/// Prices serve where the game cannot be written as one MILP of moderate size. Weak ones still beat a search
/// of covers that has many scenarios.
bool can_be_priced(const Task& task, GainBlocks& game, const Stop& stop) {
  const bool many = task.problem.scenario_count() > zero_sum::kFewScenarios;
  if (!kPricedReplies.applies(task) || (!many && !needs_plain_zero_sum(task))) return false;
  for (GainBlock& block : game.blocks) {
    const bool priced = price_links(block, stop);
    if (!priced) return false;
  }
  return many || game.blocks.empty() ||
         !has_weak_prices(game.blocks.back(), task.problem.leader_columns, stop);
}

/// The blocks, where the game is about zero-sum and interdiction cuts are strong.
std::optional<GainBlocks> blocks_for_cuts(const Task& task, const Stop& stop = Stop()) {
  constexpr double kMostEntries = 2e7;
  const Problem& problem = task.problem;
  if (!task.structure.binary_linking || !zero_sum::is_nearly_zero_sum(task) ||
      sharing::entry_count(problem) > kMostEntries || box_bound(problem.first_stage().columns) == -kInfinity)
    return std::nullopt;
  GainBlocks game(problem);
  const bool strong =
      can_be_mended(game) || can_be_laddered(task, game, stop) || can_be_priced(task, game, stop);
  return strong ? std::optional(std::move(game)) : std::nullopt;
}

std::optional<KnapsackGame> knapsacks_of(const Task& task, const GainBlocks& game) {
  return kKnapsackSearch.applies(task) ? as_knapsacks(task.problem, game) : std::nullopt;
}

Obstacle obstacle(const Task& task) {
  const Obstacle to_covers = zero_sum::obstacle_to_covers(task);
  if (!to_covers || blocks_for_cuts(task)) return std::nullopt;
  return *to_covers + ", and it is no zero-sum game in which replies can be mended or attacks priced";
}

/// The tables' cost grows with the weights and that of the cuts does not, so with large weights the cuts get
/// about as long as the first tables would take.
SearchResult solve_knapsacks(Run& run, const GainBlocks& game, const KnapsackGame& knapsacks) {
  constexpr long kWeightPerNode = 20;
  constexpr long kLeastNodes = 1000;
  const long nodes = std::min<long>(knapsacks.heaviest() / kWeightPerNode, run.options.node_limit / 2);
  if (nodes >= kLeastNodes) {
    const SearchResult attempt = search_with_cuts(run, game, nodes);
    if (attempt.termination != Termination::NodeLimit) return attempt;
  }
  const SearchResult result = search_knapsacks(run, knapsacks);
  kKnapsackSearch.record(result.termination == Termination::Complete);
  if (result.termination != Termination::Failed) return result;
  log::detail("The tables do not fit in memory, so cuts take over.");
  run.progress.report(result.bound, result.nodes, 0);
  return search_with_cuts(run, game, run.options.node_limit);
}

SearchResult solve(Run& run) {
  std::optional<GainBlocks> game = blocks_for_cuts(run, run.stop);
  if (!game) {
    log::detail("Branching on the columns that close the follower's replies.");
    return zero_sum::search_covers(run);
  }
  if (const auto knapsacks = knapsacks_of(run, *game)) {
    log::detail("Each level is one knapsack.");
    return solve_knapsacks(run, *game, *knapsacks);
  }
  log::detail("Branch and cut over the leader's columns alone.");
  return search_with_cuts(run, std::move(*game), run.options.node_limit);
}

/// The search of two knapsacks shares its large tables among its own threads. With a conflict graph, the time
/// goes into a few hard replies, and the follower's search takes the threads and ranks.
Sharing sharing_for(const Task& task) {
  if (task.problem.scenario_count() > 1) return Sharing::Search;
  const std::optional<GainBlocks> game = blocks_for_cuts(task);
  if (!game) return Sharing::Search;
  if (knapsacks_of(task, *game)) return Sharing::None;
  const bool graph = !game->blocks.empty() && conflict_graph_of(game->blocks.back());
  return graph ? Sharing::Follower : Sharing::Search;
}

/// The number of ways to make as many moves as the budget pays for, or fewer.
double most_decisions(const covering::Moves& moves, const ColumnSet& open) {
  double total = 1;
  double ways = 1;
  for (int k = 0; k < moves.most_moves(open); ++k) {
    ways *= static_cast<double>(open.size() - k) / (k + 1);
    total += ways;
  }
  return total;
}

/// Whether the leader's moves do nothing to the follower but shut items down, and only draw on budgets. A
/// leader that pays to open items is better served by an LP.
bool only_blocks(const Problem& problem, const covering::Moves& moves) {
  const Stage stage(problem);
  const auto blocks = [&](const RowSide& side) {
    if (!side.links()) return true;
    const double left = side.tightest_limit() - range_of(side.follower, stage.columns()).lower;
    return side.leader.size() == 1 && std::abs(left) <= slack(side.limit) &&
           Literal::attacking(side.leader.front()).at(moves.point()) == 0;
  };
  return moves.paying().empty() &&
         std::ranges::all_of(sides_of(stage.follower_rows(), problem.core.columns), blocks);
}

Techniques techniques() {
  Techniques all = zero_sum::techniques_of_covers();
  all.insert(all.begin(), {kKnapsackSearch, kSubsetSum, kDominance, kGreedyCuts, kTabuCuts, kSlackRows,
                           kMasterHeuristics, kLifting, kPricedReplies, kLadders, kReplyCosts,
                           enumeration::kEnumeration, enumeration::kStoredBases});
  return all;
}

}  // namespace
}  // namespace twostage::interdiction

namespace twostage {

const Engine& interdiction_engine() {
  static const Engine engine{"interdiction", interdiction::obstacle, interdiction::solve,
                             interdiction::techniques(), interdiction::sharing_for};
  return engine;
}

bool suits_interdiction(const Task& task) {
  constexpr double kFewDecisions = 1 << 25;
  const Structure& structure = task.structure;
  const Problem& problem = task.problem;
  if (structure.recourse || structure.linking_columns.empty() || !structure.binary_linking) return false;
  if (zero_sum::is_nearly_zero_sum(task)) return interdiction::blocks_for_cuts(task).has_value();
  if (problem.scenario_count() > 1 || problem.coupling_rows > 0 || zero_sum::obstacle_to_covers(task))
    return false;
  covering::Moves moves(problem.first_stage());
  const ColumnSet open = moves.reset(std::vector<double>(problem.leader_columns));
  return interdiction::only_blocks(problem, moves) &&
         interdiction::most_decisions(moves, open) <= kFewDecisions;
}

}  // namespace twostage
