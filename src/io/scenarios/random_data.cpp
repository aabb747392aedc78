#include "io/scenarios/random_data.h"

#include <fmt/core.h>

#include "util/error.h"
#include "util/log.h"

namespace twostage {

int RandomData::entry(std::string_view column_name, std::string_view row_name) {
  // Scenarios mostly name the same data in the same order.
  const std::pair spelling(column_name, row_name);
  if (++previous_ >= size() || data_[previous_].spelling != spelling) {
    previous_ = look_up_entry(column_name, row_name);
    data_[previous_].spelling = spelling;
  }
  return previous_;
}

int RandomData::look_up_entry(std::string_view column_name, std::string_view row_name) {
  const int column = column_name == model_.rhs_name ? Names::kMissing : model_.column_names.find(column_name);
  // A core in LP format, or with no right-hand sides, has no name of its own for the set.
  const bool usual_name =
      same_word(column_name, "RHS") || (model_.rhs_name.empty() && is_one_of(column_name, {"RHS1", "RIGHT"}));
  if (column == Names::kMissing && !usual_name && !same_word(column_name, model_.rhs_name)) {
    place_.fail(fmt::format("{} is neither a column of the core nor its RHS set {}", in_quotes(column_name),
                            in_quotes(model_.rhs_name.empty() ? "RHS" : model_.rhs_name)));
  }
  const int row = model_.row_names.find(row_name);
  if (row != Names::kMissing)
    return number(column == Names::kMissing ? Kind::Rhs : Kind::Coefficient, row, column);
  if (row_name == model_.objective_name)
    return number(column == Names::kMissing ? Kind::Constant : Kind::Cost, -1, column);
  const int spare = model_.spare_rows.find(row_name);
  if (spare == Names::kMissing) place_.fail("the row " + in_quotes(row_name) + " is not in the core");
  return number(Kind::Ignored, spare, column);
}

int RandomData::bound(Kind kind, std::string_view column_name) {
  const int column = model_.column_names.find(column_name);
  if (column == Names::kMissing) place_.fail("the column " + in_quotes(column_name) + " is not in the core");
  return number(kind, -1, column);
}

int RandomData::number(Kind kind, int row, int column) {
  constexpr int kIndexBits = 30;
  const std::uint64_t key =
      (((static_cast<std::uint64_t>(kind) << kIndexBits) + row + 1) << kIndexBits) + column + 1;
  const auto [place, added] = numbers_.try_emplace(key, size());
  if (added) {
    if (split_.interdiction && (kind == Kind::Cost || kind == Kind::Constant || kind == Kind::Upper)) {
      place_.fail(
          "random costs and upper bounds are ambiguous with IC and IB lines; spell the interdiction out in "
          "rows");
    }
    if (kind == Kind::Rhs &&
        std::binary_search(model_.rows_with_constants.begin(), model_.rows_with_constants.end(), row)) {
      place_.warn(
          fmt::format("the row {} has a constant among its terms; with it, the right-hand side that "
                      "random values replace is {}",
                      in_quotes(model_.row_names[row]), model_.row_forms[row].rhs));
    }
    data_.push_back({kind, row, column, 0, place_.number()});
    data_.back().core = core_value(data_.back());
  }
  return previous_ = place->second;
}

double RandomData::core_value(const Datum& datum) const {
  switch (datum.kind) {
    case Kind::Rhs:
      return model_.row_forms[datum.row].rhs;
    case Kind::Cost:
      return model_.milp.columns[datum.column].cost;
    case Kind::Constant:
      return -model_.constant;
    case Kind::Lower:
      return model_.milp.columns[datum.column].lower;
    case Kind::Upper:
      return model_.milp.columns[datum.column].upper;
    case Kind::Ignored:
      return 0;
    case Kind::Coefficient:
      break;
  }
  const SparseVector& entries = model_.milp.rows[datum.row].entries;
  const auto place = std::partition_point(entries.begin(), entries.end(),
                                          [&](const Entry& entry) { return entry.index < datum.column; });
  return place != entries.end() && place->index == datum.column ? place->value : 0;
}

void RandomData::check(int datum, double value) const {
  if (std::abs(value) < kFileInfinity) return;
  const Datum& named = data_[datum];
  const bool open_above =
      named.kind == Kind::Upper || (named.kind == Kind::Rhs && std::isinf(model_.row_forms[named.row].below));
  const bool open_below =
      named.kind == Kind::Lower || (named.kind == Kind::Rhs && std::isinf(model_.row_forms[named.row].above));
  if ((value == kInfinity && open_above) || (value == -kInfinity && open_below)) return;
  place_.fail("the value comes out as infinite, and a number below 1e20 is due here");
}

const std::vector<Law::Target>& RandomData::targets(int datum) {
  if (data_[datum].targets.empty()) data_[datum].targets = make_targets(data_[datum]);
  return data_[datum].targets;
}

std::vector<Law::Target> RandomData::make_targets(const Datum& datum) {
  using enum Change::Kind;
  const int column = datum.column;
  const bool first_stage = column >= 0 && split_.column_periods[column] == 0;
  switch (datum.kind) {
    case Kind::Rhs: {
      const RowForm& form = model_.row_forms[datum.row];
      std::vector<Law::Target> sides;
      if (form.below < kInfinity) sides.push_back({{RowLower, datum.row, -1, -form.below}});
      if (form.above < kInfinity) sides.push_back({{RowUpper, datum.row, -1, form.above}});
      return sides;
    }
    case Kind::Coefficient:
      return {{{Coefficient, datum.row, column}}};
    case Kind::Constant:
      return {{{Cost, -1, add_late_column("constant", {1, 1}), datum.core}, -1}};
    case Kind::Cost: {
      if (!first_stage) return {{{Cost, -1, column}}};
      const Column original = model_.milp.columns[column];
      const int copy =
          add_late_column("copy_" + model_.column_names[column], {original.lower, original.upper});
      model_.add_row(model_.column_names[copy], {{column, -1}, {copy, 1}}, RowForm::of('E'));
      split_.row_periods.push_back(split_.periods() - 1);
      return {{{Cost, -1, copy, -datum.core}}};
    }
    case Kind::Lower:
    case Kind::Upper:
      if (!first_stage) return {{{datum.kind == Kind::Lower ? ColumnLower : ColumnUpper, -1, column}}};
      throw InputError(place_.path(), datum.line,
                       "the first-stage column " + in_quotes(model_.column_names[column]) +
                           " is fixed before a random bound is known; state the bound as a row, to hold in "
                           "every scenario");
    case Kind::Ignored:
      break;
  }
  return {};
}

int RandomData::add_late_column(const std::string& name, const Column& column) {
  const int index = model_.add_column(name, column);
  split_.column_periods.push_back(split_.periods() - 1);
  if (split_.follower_cost) split_.follower_cost->push_back(0);
  log::info("The second-stage column {} is added, to bear a random cost of the first stage.",
            model_.column_names[index]);
  return index;
}

}  // namespace twostage
