#include "io/read_problem.h"

#include "io/assemble.h"
#include "io/bilevel/aux_split.h"
#include "io/bilevel/followers.h"
#include "io/bilevel/levels.h"
#include "io/bilevel/shadow_prices.h"
#include "io/logic/reformulation.h"
#include "io/lp/lp_reader.h"
#include "io/mps/mps_reader.h"
#include "io/scenarios/time_reader.h"
#include "io/size_check.h"
#include "io/tables/first_stage.h"
#include "io/tables/periods.h"
#include "io/tables/table_reader.h"
#include "io/uncertainty/chance_rows.h"
#include "io/uncertainty/uncertain_columns.h"
#include "util/error.h"

namespace twostage {
namespace {

FileModel read_model(const TextFile& file) {
  const FileKind kind = kind_of(file);
  check_model_size(file, kind);
  return kind == FileKind::Lp ? read_lp(file) : read_mps(file);
}

Split read_followers(const ProblemTexts& texts, FileModel& model) {
  std::vector<ModelOfFile> models;
  models.push_back({texts.model->path, std::move(model)});
  for (const TextFile& file : texts.followers) models.push_back({file.path, read_model(file)});
  return join_followers(models, texts.options.first_stage, model);
}

Split read_split(const ProblemTexts& texts, FileModel& model) {
  if (!texts.options.periods.empty()) {
    if (!texts.stoch || kind_of(*texts.stoch) != FileKind::Table)
      throw InputError("--periods needs a table with a column headed 'period'");
    if (texts.aux || texts.time || !texts.followers.empty())
      throw InputError("--periods gives the stages; drop the AUX file, time file or --follower");
    return split_by_periods(texts.options.periods, model);
  }
  if (!texts.followers.empty()) return read_followers(texts, model);
  if (!texts.options.first_stage.empty()) return split_by_patterns(texts.options.first_stage, model);
  if (!texts.aux) return texts.time ? read_time(*texts.time, model) : Split(model);
  Split split = split_by_aux(read_aux(*texts.aux), model);
  if (!texts.time) return split;
  const Split timed = read_time(*texts.time, model);
  if (timed.periods() > 2) {
    throw InputError(texts.time->path, 0,
                     "more than two periods and the follower of " + texts.aux->path +
                         " are not supported together; for more than two decision makers, give an AUX file "
                         "for each level");
  }
  const bool same_objective = !timed.follower_cost || (timed.follower_cost == split.follower_cost &&
                                                       timed.follower_maximises == split.follower_maximises);
  if (timed.column_periods != split.column_periods || timed.row_periods != split.row_periods ||
      !same_objective) {
    throw InputError(
        texts.time->path, 0,
        "its second stage differs from the follower of " + texts.aux->path +
            "; name only one of the two, or for more than two decision makers an AUX file for each level");
  }
  return split;
}

std::optional<StochFile> read_random_data(const ProblemTexts& texts, FileModel& model, Split& split) {
  const bool table = texts.stoch && kind_of(*texts.stoch) == FileKind::Table;
  if (!table && !texts.options.ignored.empty())
    throw InputError("--ignore names headings of a table, and none is given");
  if (!texts.stoch) return std::nullopt;
  StochFile stoch = (table ? read_table : read_stoch)(*texts.stoch, model, split, texts.options);
  if (!texts.options.first_stage.empty() && texts.followers.empty()) postpone_random_rows(stoch, split);
  if (!texts.options.periods.empty()) postpone_to_periods(stoch, split);
  return stoch;
}

/// The model first, and the random data last.
std::vector<std::string> paths_of(const ProblemTexts& texts) {
  std::vector<std::string> paths{texts.model->path};
  for (const std::vector<TextFile>* files : {&texts.followers, &texts.further_aux}) {
    for (const TextFile& file : *files) paths.push_back(file.path);
  }
  for (const std::optional<TextFile>* file : {&texts.aux, &texts.time, &texts.stoch}) {
    if (*file) paths.push_back((*file)->path);
  }
  return paths;
}

long second_stage_columns(const Split& split) {
  return std::count(split.column_periods.begin(), split.column_periods.end(), 1);
}

}  // namespace

Instance parse_instance(const ProblemTexts& texts) {
  if (!texts.model) throw InputError("no model is given");
  FileModel model = read_model(*texts.model);
  auto [split, lower_levels] =
      texts.further_aux.empty() ? LevelSplit{read_split(texts, model)} : split_by_levels(texts, model);
  if (model.name.empty()) model.name = file_stem(texts.model->path);
  const long listed_columns = second_stage_columns(split);
  std::optional<StochFile> stoch = read_random_data(texts, model, split);
  if (!texts.options.uncertain.empty()) {
    if (stoch)
      throw InputError(texts.stoch->path, 0, "scenarios do not go with --uncertain; drop one of the two");
    mark_uncertain_columns(texts.options.uncertain, model, split);
  }
  if (!stoch && !texts.options.chances.empty())
    throw InputError("--chance needs scenarios; name a table or a stoch file");
  for (const std::string& group : texts.options.chances) add_chance_group(group, model, split);
  require_independent_followers(model, split);
  for (const std::string& pairs : texts.options.shadow_prices) add_shadow_prices(pairs, model, split);
  if (lower_levels) {
    require_plain_lower_levels(model, split);
    if (second_stage_columns(split) < listed_columns)
      throw InputError(texts.stoch->path, 0,
                       "a parameter is no level's column; take it out of the AUX files");
  }
  std::vector<Origin::Switches> switches =
      reformulate_logic(model, split, stoch ? &stoch->distribution : nullptr);

  Instance instance = assemble(std::move(model), std::move(split), std::move(stoch), std::move(switches),
                               texts.options.periods_apart);
  instance.problem.lower_levels = std::move(lower_levels);
  if (instance.problem.lower_levels && instance.distribution)
    require_random_last_level(instance.problem, *instance.distribution, texts.stoch->path);
  instance.files = paths_of(texts);
  return instance;
}

Instance read_instance(const std::vector<std::string>& paths, const ReadOptions& options) {
  return parse_instance(load_problem_texts(paths, options));
}

Problem enumerated(Instance instance) {
  if (instance.horizon) {
    throw InputError(instance.files.back(), 0,
                     "the scenario tree is too large to list; only `solve`, `info` and `evaluate --policy` "
                     "take these periods");
  }
  try {
    if (instance.distribution) instance.problem.scenarios = std::move(*instance.distribution).enumerate();
  } catch (const InputError& error) {
    if (instance.files.empty()) throw;
    throw InputError(instance.files.back(), 0, error.what());
  }
  return std::move(instance.problem);
}

}  // namespace twostage
