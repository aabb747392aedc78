#include "io/scenarios/stoch_blocks.h"

#include <fmt/core.h>

#include <utility>

#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

/// Nearer to 1 than this, rescaling moves no objective by more than the default gap, and is not worth a word.
constexpr double kSilentRescaling = 1e-6;

}  // namespace

Probability Probability::written(double value, std::string_view text) {
  std::string digits(text.substr(0, text.find_first_of("eEdD")));
  std::erase_if(digits, [](char letter) { return !is_digit(letter); });
  const double units = parse_number(digits);
  const bool fraction = text.find('/') != std::string_view::npos;
  return {value, units > 0 && !fraction ? value / units : 0};
}

bool Probability::is_rounded_share(long count) const {
  return last_digit < 1 &&
         std::abs(value - 1 / static_cast<double>(count)) <= last_digit / 2 + tolerance::kLastDigits;
}

int StochBlocks::add_block(std::string title, int period) {
  blocks_.push_back({std::move(title), period, place_.number()});
  return static_cast<int>(blocks_.size()) - 1;
}

void StochBlocks::begin_outcome(int block, std::string_view name, Probability probability, int parent,
                                std::vector<int> history) {
  if (probability.value < 0 || probability.value > 1 + kProbabilityRounding) {
    place_.fail(fmt::format("the probability {} does not lie between 0 and 1", probability.value));
  }
  std::vector<Draft>& outcomes = blocks_[block].outcomes;
  if (std::ssize(outcomes) == kMostScenarios)
    place_.fail(fmt::format("the file is over the limit of {} scenarios", kMostScenarios));
  Draft draft{std::string(name), probability, {}, std::move(history)};
  if (parent != kNone) draft.settings = outcomes[parent].settings;
  if (!outcomes.empty()) draft.settings.reserve(outcomes.back().settings.size());
  count_settings(std::ssize(draft.settings) + std::ssize(draft.history));
  for (std::size_t k = 0; k < draft.settings.size(); ++k) uses_[draft.settings[k].datum].place = k;
  outcomes.push_back(std::move(draft));
  open_block_ = block;
  ++outcomes_;
}

void StochBlocks::count_settings(long count) {
  settings_ += count;
  if (settings_ > kMostChanges)
    place_.fail(fmt::format("the file is over the limit of {} random numbers", kMostChanges));
}

StochBlocks::Use& StochBlocks::claim(int datum, int block) {
  uses_.resize(data_.size());
  Use& use = uses_[datum];
  if (use.block != kNone && use.block != block) {
    place_.fail(fmt::format("this number is already random in {}, from line {}", blocks_[use.block].title,
                            blocks_[use.block].line));
  }
  use.block = block;
  return use;
}

void StochBlocks::set(int datum, double value) {
  data_.check(datum, value);
  Use& use = claim(datum, open_block_);
  std::vector<Setting>& settings = blocks_[open_block_].outcomes.back().settings;
  if (use.place >= settings.size() || settings[use.place].datum != datum) {
    count_settings(1);
    use.place = settings.size();
    settings.push_back({datum, value});
  } else if (use.outcome == outcomes_ && settings[use.place].value != value) {
    place_.fail("this number has two values in one outcome; is an SC or BL line missing?");
  }
  settings[use.place].value = value;
  use.outcome = outcomes_;
}

void StochBlocks::add_law(Law law, int period, const std::vector<int>& data,
                          const std::vector<std::pair<double, double>>& terms) {
  const int block = add_block("a law", period);  // has no outcomes, and only claims the data
  Law stated = law;
  for (std::size_t k = 0; k < data.size(); ++k) {
    claim(data[k], block);
    const auto [offset, factor] = terms[k];
    stated.targets.push_back({StatedScenarios::setting(data[k], offset), factor});
    if (std::isinf(offset) || std::isinf(factor))
      place_.fail("the core's value is infinite, so a law can only replace it");
    for (Law::Target target : data_.targets(data[k])) {
      target.change.value += target.factor * offset;
      target.factor *= factor;
      law.targets.push_back(target);
    }
  }
  if (stoch_.stated) stoch_.stated->distribution.laws.push_back(std::move(stated));
  stoch_.distribution.laws.push_back(std::move(law));
  stoch_.law_periods.push_back(period);
}

void StochBlocks::keep_stated(const Draft& draft, double probability) {
  Scenario& outcome =
      stoch_.stated->distribution.blocks.back().outcomes.emplace_back(Scenario{draft.name, probability});
  for (const auto& [datum, value] : draft.settings)
    outcome.changes.push_back(StatedScenarios::setting(datum, value));
}

RandomBlock StochBlocks::finish_block(DraftBlock& block) {
  double sum = 0;
  bool equal_shares = true;
  for (const Draft& draft : block.outcomes) {
    sum += draft.probability.value;
    equal_shares &= draft.probability.value == block.outcomes.front().probability.value &&
                    draft.probability.is_rounded_share(std::ssize(block.outcomes));
  }
  const std::string told = fmt::format("the probabilities of {} sum to {:.9g}", block.title, sum);
  if (!equal_shares && std::abs(sum - 1) > kProbabilityRounding + tolerance::kEquality) {
    throw InputError(place_.path(), block.line,
                     told + " instead of 1; is an outcome missing or listed twice?");
  }
  if (std::abs(sum - 1) > kSilentRescaling + tolerance::kEquality && !rescaled_) {
    rescaled_ = true;
    log::warn("{}:{}: {}, and are rescaled", place_.path(), block.line, told);
  }

  if (stoch_.stated) stoch_.stated->distribution.blocks.emplace_back();
  RandomBlock finished;
  std::vector<Change> changes;
  for (Draft& draft : block.outcomes) {
    if (draft.probability.value == 0 && !keeps_impossible_) continue;
    if (stoch_.stated) keep_stated(draft, draft.probability.value / sum);
    changes.clear();
    for (const auto& [datum, value] : std::exchange(draft.settings, {})) {
      if (value == data_.core(datum)) continue;
      for (const auto& [change, factor] : data_.targets(datum))
        changes.emplace_back(change).value += factor * value;
    }
    finished.outcomes.push_back({std::move(draft.name), draft.probability.value / sum, changes});
    if (!draft.history.empty()) stoch_.histories.push_back(std::move(draft.history));
  }
  if (finished.outcomes.size() < block.outcomes.size()) {
    log::warn("{}:{}: outcomes of probability 0 are dropped from {}, rows and all", place_.path(), block.line,
              block.title);
  }
  return finished;
}

StochFile StochBlocks::finish() {
  stoch_.path = place_.path();
  for (DraftBlock& block : blocks_) {
    if (block.outcomes.empty()) continue;
    stoch_.distribution.blocks.push_back(finish_block(block));
    stoch_.block_periods.push_back(block.period);
  }
  for (int datum = 0; stoch_.stated && datum < data_.size(); ++datum) {
    stoch_.stated->headings.push_back(data_.heading(datum));
    stoch_.stated->core.push_back(data_.core(datum));
  }
  return std::move(stoch_);
}

}  // namespace twostage
