#include "solve/chance/equivalent.h"

#include <fmt/core.h>

#include <climits>

#include "backend/lp.h"
#include "model/links.h"
#include "model/stage.h"
#include "solve/chance/sides.h"
#include "solve/own_class.h"
#include "util/error.h"

namespace twostage::chance {
namespace {

/// A little more than `value`, in few digits, so that an LP's error cannot make a big M too small.
double safely_above(double value) {
  constexpr double kDigits = 4;
  const double step = std::pow(10, std::floor(std::log10(value)) - kDigits + 1);
  const double steps = std::ceil(value / step * (1 + tolerance::kLpError));
  return step >= 1 ? steps * step : steps / std::rint(1 / step);
}

/// The least of form·x over the columns' bounds and the one row other·x ≥ side: a fractional knapsack.
double least_given_row(const SparseVector& form, const SparseVector& other, double side,
                       std::span<const Column> columns, const Stop& stop) {
  // Lagrange's bound is concave in the multiplier, and greatest where the reduced cost of some column is 0.
  std::vector<std::pair<double, double>> pairs;  // by entry of either: the form's value, and the row's
  std::vector<int> indices;
  auto left = form.begin();
  auto right = other.begin();
  while (left != form.end() || right != other.end()) {
    const int index =
        std::min(left == form.end() ? INT_MAX : left->index, right == other.end() ? INT_MAX : right->index);
    const bool in_form = left != form.end() && left->index == index;
    const bool in_other = right != other.end() && right->index == index;
    pairs.emplace_back(in_form ? left->value : 0, in_other ? right->value : 0);
    indices.push_back(index);
    left += in_form ? 1 : 0;
    right += in_other ? 1 : 0;
  }
  const auto bound_at = [&](double multiplier) {
    double bound = multiplier * side;
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      const double reduced = pairs[k].first - multiplier * pairs[k].second;
      if (std::abs(reduced) > tolerance::kLastDigits * std::abs(pairs[k].first))
        bound += reduced * (reduced > 0 ? columns[indices[k]].lower : columns[indices[k]].upper);
    }
    return bound;
  };
  double best = bound_at(0);
  for (const auto& [own, others] : pairs) {
    if (own * others > 0 && !stop.requested()) best = std::max(best, bound_at(own / others));
  }
  return best;
}

class EquivalentWriter {
 public:
  EquivalentWriter(const Problem& problem, const Stop& stop)
      : problem_(problem),
        stop_(stop),
        groups_(problem.chance_constraints->groups),
        probabilities_(problem.scenarios.probabilities()),
        is_chance_(problem.core.rows.size()),
        stage_(problem) {
    for (const ChanceGroup& group : groups_) {
      for (const int row : group.rows) is_chance_[row] = true;
    }
  }

  Problem write() {
    written_ = {.name = problem_.name,
                .objective_constant = problem_.objective_constant,
                .leader_maximises = problem_.leader_maximises};
    for (int j = 0; j < problem_.leader_columns; ++j)
      add_column(problem_.column_names[j], problem_.core.columns[j]);
    for (int i = 0; i < problem_.leader_rows; ++i) add_row(problem_.row_names[i], problem_.core.rows[i]);
    for (int g = 0; g < std::ssize(groups_); ++g) {
      for (int s = 0; s < count(); ++s)
        add_column(fmt::format("waive_{}_{}", g + 1, problem_.scenarios.name(s)), {0, 1, 0, true});
      add_row(fmt::format("chance_{}", g + 1),
              allowance_row(probabilities_, groups_[g].allowance(), waiver(g, 0)));
    }
    for (int s = 0; s < count(); ++s) copy_second_stage(s);
    const std::vector<bool> random = rows_with_random_coefficients(problem_);
    for (int g = 0; g < std::ssize(groups_); ++g) {
      const std::vector<Side> sides = sides_of_group(problem_, groups_[g]);
      const std::vector<std::vector<double>> values = values_of_sides(problem_, sides);
      for (std::size_t k = 0; k < sides.size(); ++k) {
        const SparseVector& entries = problem_.core.rows[sides[k].row].entries;
        const bool one_form =
            !random[sides[k].row] && (entries.empty() || entries.back().index < problem_.leader_columns);
        const Demands demands(times(sides[k].sign, entries), values[k], probabilities_,
                              groups_[g].allowance());
        if (one_form && std::isfinite(demands.quantile)) {
          write_steps(g, sides[k], demands);
        } else {
          write_big_ms(g, sides[k], values[k]);
        }
      }
    }
    return as_one_stage(std::move(written_));
  }

 private:
  int count() const { return problem_.scenario_count(); }
  int waiver(int group, int scenario) const { return problem_.leader_columns + group * count() + scenario; }
  int first_copy(int scenario) const {
    return waiver(static_cast<int>(groups_.size()), 0) + scenario * problem_.follower_columns();
  }
  const StageRow& stage_row(int row) const { return stage_.all_rows()[row - problem_.leader_rows]; }
  std::string name_of(const Side& side) const {
    return problem_.row_names[side.row] + (side.sign > 0 ? "_low" : "_up");
  }

  int add_column(std::string name, const Column& column) {
    written_.column_names.push_back(std::move(name));
    return written_.core.add_column(column);
  }

  void add_row(std::string name, Row row) {
    row.entries = times(1, std::move(row.entries));
    std::ranges::sort(row.entries, {}, &Entry::index);
    written_.row_names.push_back(std::move(name));
    written_.core.add_row(std::move(row));
  }

  void copy_second_stage(int scenario) {
    stage_.select(scenario);
    const std::string suffix = '_' + problem_.scenarios.name(scenario);
    for (int j = 0; j < problem_.follower_columns(); ++j) {
      Column column = stage_.columns()[j];
      column.cost *= probabilities_[scenario];
      add_column(problem_.column_names[problem_.leader_columns + j] + suffix, column);
    }
    for (int i = problem_.leader_rows; i < problem_.core.row_count(); ++i) {
      if (!is_chance_[i]) add_row(problem_.row_names[i] + suffix, stage_row(i).joined(first_copy(scenario)));
    }
  }

  /// A side drops to the next lower one only where all the scenarios down to it are waived. The relaxation of
  /// these rows meets every mixing inequality.
  void write_steps(int group, const Side& side, const Demands& demands) {
    const std::string name = name_of(side);
    Row row{demands.form, demands.above.empty() ? demands.quantile : demands.above.front().value};
    for (std::size_t k = 0; k < demands.above.size(); ++k) {
      const int step = add_column(fmt::format("{}_step_{}", name, k + 1), {0, 1});
      const double next = k + 1 < demands.above.size() ? demands.above[k + 1].value : demands.quantile;
      row.entries.push_back({step, demands.above[k].value - next});
      add_row(fmt::format("{}_waived_{}", name, k + 1),
              {{{waiver(group, demands.above[k].index), 1}, {step, -1}}, 0});
      if (k > 0) add_row(fmt::format("{}_order_{}", name, k + 1), {{{step - 1, 1}, {step, -1}}, 0});
    }
    add_row(name, std::move(row));
  }

  /// The least of `form` over the rows that hold in the current scenario whatever is waived.
  double least_by_lp(const SparseVector& form) const {
    Milp always = problem_.first_stage();
    always.columns.insert(always.columns.end(), stage_.columns().begin(), stage_.columns().end());
    for (Column& column : always.columns) column.cost = 0;
    for (const auto& [column, value] : form) always.columns[column].cost = value;
    for (int i = problem_.leader_rows; i < problem_.core.row_count(); ++i) {
      if (!is_chance_[i]) always.add_row(stage_row(i).joined(problem_.leader_columns));
    }
    const std::unique_ptr<Lp> lp = make_lp(always, stop_);
    const LpStatus status = lp->solve();
    if (status == LpStatus::Optimal) return lp->objective();
    return status == LpStatus::Infeasible ? kInfinity : -kInfinity;
  }

  /// For a form over the first stage: what it must reach if some scenario's own row holds, taken at the
  /// quantile.
  double least_by_quantile(int group, int scenario, const std::vector<SparseVector>& forms,
                           const std::vector<double>& sides) const {
    std::vector<double> leasts;
    leasts.reserve(count());
    for (int s = 0; s < count(); ++s)
      leasts.push_back(std::isinf(sides[s]) ? -kInfinity
                                            : least_given_row(forms[scenario], forms[s], sides[s],
                                                              problem_.core.columns, stop_));
    return Demands({}, leasts, probabilities_, groups_[group].allowance()).quantile;
  }

  void write_big_ms(int group, const Side& side, const std::vector<double>& sides) {
    constexpr double kMostQuantileWork = 2e9;
    std::vector<SparseVector> forms;
    bool first_stage_only = true;
    for (int s = 0; s < count(); ++s) {
      stage_.select(s);
      forms.push_back(times(side.sign, stage_row(side.row).joined(problem_.leader_columns).entries));
      first_stage_only &= forms.back().empty() || forms.back().back().index < problem_.leader_columns;
    }
    const double pairs = static_cast<double>(count()) * static_cast<double>(forms.front().size());
    const bool quantile_is_cheap =
        pairs * pairs * static_cast<double>(groups_[group].rows.size()) <= kMostQuantileWork;
    std::vector<Column> columns = problem_.core.columns;
    for (int s = 0; s < count() && !stop_.requested(); ++s) {
      if (std::isinf(sides[s])) continue;
      stage_.select(s);
      std::ranges::copy(stage_.columns(), columns.begin() + problem_.leader_columns);
      double least = range_of(forms[s], columns).lower;
      if (first_stage_only && (quantile_is_cheap || std::isinf(least)))
        least = std::max(least, least_by_quantile(group, s, forms, sides));
      if (std::isinf(least)) least = least_by_lp(forms[s]);
      if (least == -kInfinity && !stop_.requested()) refuse(side, forms[s], columns);
      Row row{times(side.sign, stage_row(side.row).joined(first_copy(s)).entries), sides[s]};
      if (least < sides[s]) row.entries.push_back({waiver(group, s), safely_above(sides[s] - least)});
      add_row(name_of(side) + '_' + problem_.scenarios.name(s), std::move(row));
    }
  }

  [[noreturn]] void refuse(const Side& side, const SparseVector& form,
                           const std::vector<Column>& columns) const {
    const auto is_open = [&](const Entry& entry) { return std::isinf(range_of({entry}, columns).lower); };
    throw InputError(fmt::format(
        "the chance constraint '{}' could be missed by any amount where it is waived; give the column '{}' "
        "finite bounds",
        problem_.row_names[side.row], problem_.column_names[std::ranges::find_if(form, is_open)->index]));
  }

  const Problem& problem_;
  const Stop& stop_;
  const std::vector<ChanceGroup>& groups_;
  const std::vector<double> probabilities_;
  std::vector<bool> is_chance_;  ///< By row.
  Stage stage_;
  Problem written_;
};

}  // namespace

Problem equivalent_milp(const Problem& problem, const Stop& stop) {
  return EquivalentWriter(problem, stop).write();
}

Waivers waivers_in(const Problem& problem, std::span<const double> point) {
  Waivers waivers(problem.chance_constraints->groups.size());
  auto value = point.begin() + problem.leader_columns;
  for (std::vector<bool>& waived : waivers) {
    for (int s = 0; s < problem.scenario_count(); ++s, ++value) waived.push_back(std::rint(*value) == 1);
  }
  return waivers;
}

}  // namespace twostage::chance
