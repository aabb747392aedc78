// By LP duality, the greatest value of g·u over the set is at most t just if some multipliers λ ≥ 0 of the
// set's sides b·u ≤ h have Σ λ·b = g and Σ λ·h ≤ t (Ben-Tal and Nemirovski 1999). As g is linear in the first
// stage, so are these rows.
#include <fmt/core.h>

#include <map>

#include "solve/own_class.h"
#include "solve/robust/searches.h"

namespace twostage::robust {
namespace {

class CounterpartWriter {
 public:
  CounterpartWriter(const Problem& problem, const Form& form) : form_(form), original_(problem) {
    for (const Effect& effect : form.effects) effects_[effect.row].push_back(effect);
    rows_of_column_.resize(form.set.columns.size());
    for (int i = 0; i < form.set.row_count(); ++i) {
      for (const Entry& entry : form.set.rows[i].entries) rows_of_column_[entry.index].push_back(i);
    }
  }

  Problem write() {
    written_ = {.name = original_.name,
                .objective_constant = original_.objective_constant,
                .leader_maximises = original_.leader_maximises};
    for (int j = 0; j < form_.first_columns; ++j)
      add_column(original_.column_names[j], form_.nominal.columns[j]);
    int row = 0;
    for (int i = 0; i < original_.core.row_count(); ++i) {
      if (std::ranges::binary_search(original_.uncertainty_set->rows, i)) continue;
      write_row(row, original_.row_names[i]);
      ++row;
    }
    for (const auto& [column, value] : worst_case_of(UncertaintySet::kObjective, 1, "objective"))
      written_.core.columns[column].cost = value;
    return as_one_stage(std::move(written_));
  }

 private:
  int add_column(std::string name, const Column& column) {
    written_.column_names.push_back(std::move(name));
    return written_.core.add_column(column);
  }

  void add_row(std::string name, Row row) {
    written_.row_names.push_back(std::move(name));
    written_.core.add_row(std::move(row));
  }

  void write_row(int index, const std::string& name) {
    const Row& row = form_.nominal.rows[index];
    if (!effects_.contains(index)) return add_row(name, row);
    for (const double sign : {1.0, -1.0}) {
      const double side = sign > 0 ? row.upper : row.lower;
      if (std::isinf(side)) continue;
      const std::string own = sign < 0 && std::isfinite(row.upper) ? name + "_low" : name;
      Row guarded{row.entries, sign > 0 ? -kInfinity : side, sign > 0 ? side : kInfinity};
      for (const auto& [column, value] : worst_case_of(index, sign, own))
        guarded.entries.push_back({column, sign * value});
      add_row(own, std::move(guarded));
    }
  }

  /// The columns and rows of the set that those in `rates` are tied to. The others cannot matter.
  std::vector<int> close_over_rows(std::map<int, Row>& rates) const {
    std::vector<int> rows;
    std::vector<bool> is_listed(form_.set.rows.size());
    std::vector<int> waiting;
    waiting.reserve(rates.size());
    for (const auto& [column, row] : rates) waiting.push_back(column);
    while (!waiting.empty()) {
      const int column = waiting.back();
      waiting.pop_back();
      for (const int row : rows_of_column_[column]) {
        if (is_listed[row]) continue;
        is_listed[row] = true;
        rows.push_back(row);
        for (const Entry& entry : form_.set.rows[row].entries) {
          if (!rates.contains(entry.index)) waiting.push_back(entry.index);
          rates.try_emplace(entry.index, Row{{}, 0, 0});
        }
      }
    }
    return rows;
  }

  /// A sum over new columns that is at least `sign` times what any point adds to a row, and can be just that.
  SparseVector worst_case_of(int row, double sign, const std::string& name) {
    std::map<int, std::map<int, double>> factors;
    for (const Effect& effect : effects_[row])
      factors[effect.uncertain][effect.column] += sign * effect.value;
    std::map<int, Row> rates;  // by uncertain column: Σ λ·b − g(x) = the constant in g
    for (const auto& [uncertain, by_column] : factors) {
      Row& rate = rates[uncertain] = {{}, 0, 0};
      for (const auto& [column, value] : by_column) {
        if (column == Effect::kAlone) rate.lower = rate.upper = value;
        if (column != Effect::kAlone && value != 0) rate.entries.push_back({column, -value});
      }
    }
    SparseVector sum;
    const auto add_side = [&](const SparseVector& entries, double direction, double side) {
      if (std::isinf(side)) return;
      const int multiplier = add_column(fmt::format("{}_dual_{}", name, written_.core.column_count()), {});
      for (const auto& [uncertain, value] : entries)
        rates[uncertain].entries.push_back({multiplier, direction * value});
      if (side != 0) sum.push_back({multiplier, direction * side});
    };
    for (const int i : close_over_rows(rates)) {
      add_side(form_.set.rows[i].entries, 1, form_.set.rows[i].upper);
      add_side(form_.set.rows[i].entries, -1, form_.set.rows[i].lower);
    }
    for (auto& [uncertain, rate] : rates) {
      add_side({{uncertain, 1}}, 1, form_.set.columns[uncertain].upper);
      add_side({{uncertain, 1}}, -1, form_.set.columns[uncertain].lower);
      add_row(name + '_' + original_.column_names[original_.uncertainty_set->columns[uncertain]],
              std::move(rate));
    }
    return sum;
  }

  const Form& form_;
  const Problem& original_;
  std::map<int, std::vector<Effect>> effects_;  ///< By row.
  std::vector<std::vector<int>> rows_of_column_;
  Problem written_;
};

}  // namespace

bool admits_counterpart(const Form& form) {
  return form.is_static() && std::ranges::none_of(form.set.columns, &Column::integer);
}

Problem robust_counterpart(const Problem& problem, const Form& form) {
  return CounterpartWriter(problem, form).write();
}

}  // namespace twostage::robust
