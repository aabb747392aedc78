#pragma once

#include "arguments.h"
#include "io/read_problem.h"
#include "io/text/output_text.h"
#include "model/risk.h"
#include "model/structure.h"

namespace twostage::app {

/// The sizes and the structure of a problem, for the log and for `info`.
class Description {
 public:
  explicit Description(const Problem& problem);
  /// Judges the structure by a sample where the scenarios are too many to list.
  explicit Description(const Instance& instance);
  Description(const Description&) = delete;
  Description& operator=(const Description&) = delete;

  const Problem& problem() const { return problem_; }
  bool needs_sampling() const { return scenarios_ > problem_.scenario_count(); }

  /// A few lines, the last without its end.
  std::string overview() const;
  /// The split between the stages by name, with long lists cut short unless `complete`.
  std::string names(bool complete) const;
  json_text::Members json() const;

 private:
  struct Part {
    std::string key;
    std::string label;
    std::vector<std::string> names;
  };

  std::string kind() const;
  std::vector<Part> parts() const;

  Problem own_;
  const Problem& problem_;
  Structure structure_;
  double scenarios_;
};

/// Throws InputError, naming `feature`, where the problem has prices, an uncertainty set or chance
/// constraints.
void require_ordinary(const Problem& problem, std::string_view feature);

/// Throws InputError where the instance has no random data.
const Distribution& distribution_to_sample(const Instance& instance);

/// The problem with all its scenarios or, under --samples, with a sample of them.
Problem whole_or_sampled(Instance instance, const Arguments& arguments);

/// The same from the files, with `risk` nested in the problem and fitted to it.
Problem read_under_risk(const Arguments& arguments, Risk& risk);

/// A line of a description: a label, and the text beside it.
std::string labelled(std::string_view label, std::string_view text);

}  // namespace twostage::app
