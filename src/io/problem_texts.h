// Which file is which, and where the missing ones are.
#pragma once

#include <optional>
#include <vector>

#include "io/text/text_file.h"

namespace twostage {

enum class FileKind { Mps, Lp, Aux, Time, Stoch, Table, List, Unknown };

/// From the first lines.
FileKind kind_by_content(const TextFile& file);
/// From the ending, in any letter case and before any .gz.
FileKind kind_by_ending(const std::string& path);
/// As kind_by_content(), with the ending to fall back on. A table's title may be anything, so there the
/// ending comes first.
FileKind kind_of(const TextFile& file);

/// `path` without its ending and any .gz.
std::string path_stem(const std::string& path);

/// The same without its folder, as valid text.
std::string file_stem(const std::string& path);

/// The existing files of a kind that have the stem of `path`, the likeliest first.
std::vector<std::string> files_beside(const std::string& path, FileKind kind);

/// Where periods with independent laws are kept apart, as Instance::horizon, and not listed as a tree.
enum class PeriodsApart { PastTheLimit, WhereLarge, Always };

/// What the command line says of a problem, beside its files.
struct ReadOptions {
  std::string first_stage;                 ///< Patterns of column names, in place of an AUX or time file.
  std::vector<std::string> followers;      ///< The paths of their models.
  std::vector<std::string> shadow_prices;  ///< Each reads COLUMNS=ROWS.
  std::string ignored;                     ///< Patterns of the headings that a table is to be read without.
  std::string uncertain;                   ///< Patterns of the columns that an adversary chooses.
  std::vector<std::string> chances;        ///< Each reads ROWS=LEVEL.
  bool keeps_impossible_outcomes = false;  ///< Those of probability 0.
  bool keeps_stated_scenarios = false;     ///< See Instance::stated.
  std::string periods;                     ///< Patterns of column names with #, in place of a time file.
  PeriodsApart periods_apart = PeriodsApart::PastTheLimit;
};

struct ProblemTexts {
  std::optional<TextFile> model;
  std::optional<TextFile> aux;
  std::optional<TextFile> time;
  std::optional<TextFile> stoch;  ///< Or a table.
  ReadOptions options;
  /// With more than two decision makers, the AUX files beside `aux`, in no order.
  std::vector<TextFile> further_aux;
  std::vector<TextFile> followers;
};

/// Loads the files at `paths`, and those that belong with them: all that lie beside a single file, or else
/// those without which the others make no sense. The result has a model, a stoch file with every time
/// file, and stages with every stoch file. A table is read only where it is named, since results are CSV
/// files too. Throws InputError.
ProblemTexts load_problem_texts(const std::vector<std::string>& paths, const ReadOptions& options = {});

}  // namespace twostage
