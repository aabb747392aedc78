#include "io/scenarios/random_data.h"

#include <fmt/core.h>

#include "util/error.h"
#include "util/log.h"

namespace twostage {

int RandomData::entry(std::string_view column_name, std::string_view row_name) {
  // Scenarios mostly name the same data in the same order.
  const std::pair spelling(column_name, row_name);
  ++previous_;
  if (previous_ >= size() || data_[previous_].spelling != spelling) {
    previous_ = look_up_entry(column_name, row_name);
    data_[previous_].spelling = spelling;
  }
  return previous_;
}

int RandomData::look_up_entry(std::string_view column_name, std::string_view row_name) {
  // A core in LP format, or with no right-hand sides, has no name of its own for the set.
  const bool usual_name =
      same_word(column_name, "RHS") || (model_.rhs_name.empty() && is_one_of(column_name, {"RHS1", "RIGHT"}));
  const bool is_set =
      column_name == model_.rhs_name ||
      (!model_.column_names.contains(column_name) && (usual_name || same_word(column_name, model_.rhs_name)));
  const int column = is_set ? Names::kMissing : names_.column(column_name, place_);
  if (!is_set && column == Names::kMissing) {
    place_.fail(fmt::format("{} is neither a column of the core nor its RHS set {}", in_quotes(column_name),
                            in_quotes(model_.rhs_name.empty() ? "RHS" : model_.rhs_name)));
  }
  if (const int spare = model_.spare_rows.find(row_name); spare != Names::kMissing)
    return number(Kind::Ignored, spare, column);
  const std::optional<int> row = names_.row(row_name, place_);
  if (!row) place_.fail("the row " + in_quotes(row_name) + " is not in the core" + names_.row_hint(row_name));
  if (*row < 0) return number(is_set ? Kind::Constant : Kind::Cost, *row, column);
  return number(is_set ? Kind::Rhs : Kind::Coefficient, *row, column);
}

int RandomData::bound(Kind kind, std::string_view column_name) {
  const int column = names_.column(column_name, place_);
  if (column == Names::kMissing) place_.fail("the column " + in_quotes(column_name) + " is not in the core");
  return number(kind, -1, column);
}

int RandomData::number(Kind kind, int row, int column) {
  constexpr int kIndexBits = 30;
  const std::uint64_t key =
      (((static_cast<std::uint64_t>(kind) << kIndexBits) + row + kMostDimension) << kIndexBits) + column + 1;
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

double RandomData::follower_sign(int file) const {
  return model_.files[file].maximise == split_.follower_maximises ? 1 : -1;
}

double RandomData::core_value(const Datum& datum) const {
  const int file = objective_file(datum.row);
  switch (datum.kind) {
    case Kind::Rhs:
      return model_.row_forms[datum.row].rhs;
    case Kind::Cost:
      return file == 0 ? model_.milp.columns[datum.column].cost
                       : value_at(model_.files[file].costs, datum.column);
    case Kind::Constant:
      return file == 0 ? -model_.constant : -model_.files[file].constant;
    case Kind::Lower:
      return model_.milp.columns[datum.column].lower;
    case Kind::Upper:
      return model_.milp.columns[datum.column].upper;
    case Kind::Ignored:
      return 0;
    case Kind::Coefficient:
      break;
  }
  return value_at(model_.milp.rows[datum.row].entries, datum.column);
}

std::string RandomData::heading(int datum) const {
  const auto [kind, row, column] = std::tie(data_[datum].kind, data_[datum].row, data_[datum].column);
  if (kind == Kind::Constant || kind == Kind::Ignored) return "";
  if (kind == Kind::Rhs) return names_.row_name(row);
  const std::string& name = model_.column_names[column];
  if (kind == Kind::Lower || kind == Kind::Upper) return name + (kind == Kind::Lower ? ":lower" : ":upper");
  return names_.row_name(row) + ':' + name;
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
    case Kind::Cost:
      return cost_targets(datum);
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

std::vector<Law::Target> RandomData::cost_targets(const Datum& datum) {
  const int file = objective_file(datum.row);
  const Change::Kind kind = file == 0 ? Change::Kind::Cost : Change::Kind::FollowerCost;
  const double sign = file == 0 ? 1 : follower_sign(file);
  if (datum.kind == Kind::Constant)
    return {{{kind, -1, add_late_column("constant", {1, 1}, file), sign * datum.core}, -sign}};
  const int column = datum.column;
  if (split_.column_periods[column] > 0) {
    if (file > 0 && split_.column_files[column] != file) {
      throw InputError(
          place_.path(), datum.line,
          fmt::format("the column {} is not one of the follower {}", in_quotes(model_.column_names[column]),
                      in_quotes(model_.files[file].stem)));
    }
    return {{{kind, -1, column}, sign}};
  }
  const Column original = model_.milp.columns[column];
  const int copy =
      add_late_column("copy_" + model_.column_names[column], {original.lower, original.upper}, file);
  model_.add_row(model_.column_names[copy], {{column, -1}, {copy, 1}}, RowForm::of('E'));
  split_.row_periods.push_back(split_.periods() - 1);
  return {{{kind, -1, copy, -sign * datum.core}, sign}};
}

int RandomData::add_late_column(const std::string& name, const Column& column, int file) {
  const int index = model_.add_column(name, column);
  split_.add_column(split_.periods() - 1, file);
  log::info("The second-stage column {} is added, to bear a random cost of the first stage.",
            model_.column_names[index]);
  return index;
}

}  // namespace twostage
