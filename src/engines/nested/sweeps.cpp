#include "engines/nested/sweeps.h"

#include <unordered_map>

#include "model/scenario_tree.h"
#include "oracle/functions/stage_lp.h"
#include "search/progress.h"
#include "util/hash.h"
#include "util/parallel.h"

namespace twostage::nested {
namespace {

constexpr int kMostEstimates = 32;

std::uint64_t visit_key(int node, std::span<const double> state) {
  return hash_combine(PointHash()(state), node + 1);
}

}  // namespace

Sweeps::Sweeps(const Run& run, const NodeGraph& graph)
    : run_(run),
      graph_(graph),
      solvers_(graph.periods.size()),
      visits_(graph.periods.size()),
      period_work_(graph.periods.size()) {
  for (int t = static_cast<int>(graph.periods.size()); t-- > 0;) {
    for (int node = 0; node < std::ssize(graph.periods[t].nodes); ++node) add_solver(t, node);
  }
}

void Sweeps::add_solver(int period, int node) {
  const NodeGraph::Node& data = graph_.periods[period].nodes[node];
  Solver& solver = solvers_[period].emplace_back();
  std::unordered_map<int, int> branches;
  for (const auto& [child, weight] : data.children) {
    const int branch = branches.try_emplace(child, branches.size()).first->second;
    if (branch == std::ssize(solver.branches)) solver.branches.push_back({child, 0});
    solver.branches[branch].weight += weight;
    solver.branch_of.push_back(branch);
  }
  std::vector<benders::MasterLp::Term> terms;
  for (const auto& [child, weight] : solver.branches)
    terms.push_back({&solvers_[period + 1][child].model, weight});
  solver.master = std::make_unique<benders::MasterLp>(data.lp, graph_.periods[period].outgoing,
                                                      std::move(terms), kMostEstimates, run_.stop);
}

/// Lists the visits of `period`, and keeps the solution of each that the last pass made too.
void Sweeps::spawn(int period) {
  std::vector<Visit> earlier = std::exchange(visits_[period], {});
  std::unordered_multimap<std::uint64_t, int> earlier_places;
  for (int k = 0; k < std::ssize(earlier); ++k)
    earlier_places.emplace(visit_key(earlier[k].node, earlier[k].state), k);
  std::unordered_multimap<std::uint64_t, int> places;
  std::vector<Visit>& visits = visits_[period];
  for (Visit& parent : visits_[period - 1]) {
    const Solver& solver = solvers_[period - 1][parent.node];
    const std::vector<double> state = solver.master->state_at(parent.point);
    parent.children.clear();
    for (const NodeGraph::Branch& branch : solver.branches) {
      const std::uint64_t key = visit_key(branch.node, state);
      const auto find = [&](const auto& index, const std::vector<Visit>& list) {
        for (auto [place, end] = index.equal_range(key); place != end; ++place) {
          if (list[place->second].node == branch.node && list[place->second].state == state)
            return place->second;
        }
        return -1;
      };
      int place = find(places, visits);
      if (place < 0) {
        place = static_cast<int>(visits.size());
        places.emplace(key, place);
        const int old = find(earlier_places, earlier);
        visits.push_back(old < 0 ? Visit{branch.node, state} : std::move(earlier[old]));
      }
      parent.children.push_back(place);
      work_ += 200 + 4 * std::ssize(state);
    }
  }
}

/// The state's columns are fixed, so their reduced costs, or their part of the ray, are the slope of a cut.
void Sweeps::solve_visit(int period, Visit& visit) {
  Solver& solver = solvers_[period][visit.node];
  benders::MasterLp& master = *solver.master;
  Lp& lp = master.lp();
  const int incoming = graph_.periods[period].incoming;
  for (int j = 0; j < incoming; ++j) lp.set_bounds(j, visit.state[j], visit.state[j]);
  const auto slope = [&](std::span<const double> rates) {
    return std::vector(rates.begin(), rates.begin() + incoming);
  };
  visit.status = master.solve();
  if (visit.status == LpStatus::Infeasible)
    solver.model.feasibility.raise(visit.state, ray_height(lp), slope(lp.ray()));
  if (visit.status != LpStatus::Optimal) return;
  visit.bound = master.proves_bound() ? lp.objective() : -kInfinity;
  if (master.proves_bound())
    solver.model.optimality.raise(visit.state, visit.bound, slope(lp.reduced_costs()));
  solver.boxed_in |= !master.proves_bound();
  visit.point.assign(master.point().begin(), master.point().end());
  // A value just outside its bound must not earn anything, as it would beside a large penalty.
  const std::vector<Column>& columns = graph_.periods[period].nodes[visit.node].lp.columns;
  for (std::size_t j = incoming; j < columns.size(); ++j)
    visit.point[j] = std::min(std::max(visit.point[j], columns[j].lower), columns[j].upper);
}

/// A task takes all visits of one node, in order, so no result depends on the threads.
Outcome Sweeps::solve_period(int period) {
  std::deque<Solver>& solvers = solvers_[period];
  std::vector<long> known_cuts;
  known_cuts.reserve(solvers.size());
  for (const Solver& solver : solvers) known_cuts.push_back(solver.master->known_cuts());
  std::vector<std::vector<Visit*>> due(solvers.size());
  long count = 0;
  for (Visit& visit : visits_[period]) {
    if (visit.known_cuts == known_cuts[visit.node]) continue;
    visit.known_cuts = known_cuts[visit.node];
    due[visit.node].push_back(&visit);
    ++count;
  }
  const auto work = [&] {
    long sum = 0;
    for (const Solver& solver : solvers) sum += solver.master->work();
    return sum;
  };
  const double began = run_.stop.elapsed();
  const long work_before = work();
  const int threads = threads_for(period_work_[period], run_.options.threads);
  parallel_for(threads, static_cast<int>(solvers.size()), [&](int node) {
    for (Visit* const visit : due[node]) {
      if (!run_.stop.requested()) solve_visit(period, *visit);
    }
  });
  period_work_[period] = work() - work_before;
  work_ += period_work_[period];
  run_.progress.count_subproblems(count, threads * (run_.stop.elapsed() - began));
  const auto met = [&](LpStatus status) {
    return std::ranges::count(visits_[period], status, &Visit::status) > 0;
  };
  if (run_.stop.requested() || met(LpStatus::Unknown)) return Outcome::Unknown;
  if (met(LpStatus::Unbounded)) return Outcome::Unbounded;
  return met(LpStatus::Infeasible) ? Outcome::Infeasible : Outcome::Optimal;
}

void Sweeps::add_up_costs() {
  for (std::size_t t = visits_.size(); t-- > 0;) {
    for (Visit& visit : visits_[t]) {
      visit.cost = graph_.periods[t].nodes[visit.node].lp.objective(visit.point);
      const std::vector<NodeGraph::Branch>& branches = solvers_[t][visit.node].branches;
      for (std::size_t b = 0; b < branches.size(); ++b)
        visit.cost += branches[b].weight * visits_[t + 1][visit.children[b]].cost;
    }
  }
}

Outcome Sweeps::forward(std::span<const double> decision) {
  visits_.front() = {{.point = {decision.begin(), decision.end()}}};
  for (int t = 1; t < std::ssize(visits_); ++t) {
    reached_ = t;
    spawn(t);
    if (const Outcome outcome = solve_period(t); outcome != Outcome::Optimal) return outcome;
  }
  add_up_costs();
  return Outcome::Optimal;
}

Outcome Sweeps::backward() {
  for (int t = reached_ - 1; t > 0; --t) {
    const Outcome outcome = solve_period(t);
    if (outcome == Outcome::Unknown || outcome == Outcome::Unbounded) return outcome;
  }
  return Outcome::Optimal;
}

double Sweeps::widest_gap() const {
  const NodeGraph::Node& root = graph_.periods.front().nodes.front();
  double widest = 0;
  for (int s = 0; s < std::ssize(root.children); ++s) {
    const Visit& visit = visits_[1][visits_[0][0].children[solvers_[0][0].branch_of[s]]];
    const double scale = root.children[s].weight / run_.problem.scenarios.probability(s);
    if (scale > 0) widest = std::max(widest, scale * (visit.cost - visit.bound));
  }
  return widest;
}

void Sweeps::write_reply(int period, int visit, int node, std::vector<double>& decisions) const {
  const Visit& own = visits_[period][visit];
  const std::vector<int>& columns = run_.problem.scenario_tree->periods[period].columns;
  for (std::size_t j = 0; j < columns.size(); ++j)
    decisions[columns[j] + node - run_.problem.leader_columns] =
        own.point[graph_.periods[period].incoming + j] + 0.0;
  const std::vector<int>& branch_of = solvers_[period][own.node].branch_of;
  const auto children = static_cast<int>(branch_of.size());
  for (int k = 0; k < children; ++k)
    write_reply(period + 1, own.children[branch_of[k]], node * children + k, decisions);
}

std::vector<Reply> Sweeps::replies() const {
  std::vector<Reply> replies;
  for (const int branch : solvers_[0][0].branch_of) {
    replies.push_back({std::vector<double>(run_.problem.follower_columns())});
    write_reply(1, visits_[0][0].children[branch], 0, replies.back().decisions);
  }
  return replies;
}

bool Sweeps::widen_boxes() {
  bool widened = false;
  for (std::deque<Solver>& period : solvers_) {
    for (Solver& solver : period) {
      if (!solver.boxed_in) continue;
      solver.boxed_in = false;
      widened |= solver.master->widen_box();
    }
  }
  return widened;
}

long Sweeps::known_cuts() const {
  long count = 0;
  for (const std::deque<Solver>& period : solvers_) {
    for (const Solver& solver : period) count += solver.model.size();
  }
  return count;
}

long Sweeps::work() const {
  return work_ + solvers_.front().front().master->work();
}

}  // namespace twostage::nested
