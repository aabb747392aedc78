#include "solve/preview.h"

#include "solve/judged.h"
#include "solve/own_class.h"
#include "solve/presolved.h"

namespace twostage {
namespace {

Preview preview_engine(const Problem& problem, const Options& options) {
  const Structure structure = analyse(problem);
  const Task task{problem, structure, options};
  const Plan plan = plan_for(task);
  const Engine& engine = plan.first();
  Preview found{.engine = std::string(engine.name), .reason = plan.reason, .passed_over = passed_over(task)};
  for (const Technique& technique : engine.techniques) {
    const std::string name(technique.name());
    if (const Obstacle obstacle = technique.obstacle(task)) {
      found.obstacles.push_back(name + ", since " + *obstacle);
    } else {
      found.techniques.push_back(name);
    }
  }
  return found;
}

Preview preview_presolve(const Problem& problem, const Options& options) {
  const std::optional<reduction::Reduced> reduced = presolved(problem, options, Stop());
  if (!reduced) return preview_engine(problem, options);
  Preview found = preview_engine(reduced->problem, reduced_options(problem, *reduced, options));
  found.presolve = reduction::summary(problem, *reduced);
  return found;
}

}  // namespace

Preview preview(const Problem& problem, const Options& options) {
  if (const OwnClass* own = own_class_of(problem)) {
    const OwnMethod method = own->method_for(problem, options);
    return {.engine = method.name, .reason = method.reason};
  }
  const Units units = natural_units(problem);
  if (!units.change_anything()) return preview_presolve(problem, options);
  const Reformulation natural = in_units(problem, options, units);
  Preview found = preview_presolve(natural.problem, natural.options);
  found.scaled = true;
  return found;
}

}  // namespace twostage
