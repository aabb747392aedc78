#include "solve/solve.h"

#include "backend/work_count.h"
#include "solve/judged.h"
#include "solve/own_class.h"
#include "solve/presolved.h"
#include "solve/run_plan.h"
#include "util/log.h"

namespace twostage {

Status status_after(StopReason reason) {
  switch (reason) {
    case StopReason::TimeLimit:
      return Status::TimeLimit;
    case StopReason::MemoryLimit:
      return Status::MemoryLimit;
    case StopReason::Interrupted:
      return Status::Interrupted;
    default:
      return Status::Failed;
  }
}

Result solve(const Problem& problem, const Options& options, const Stop& stop, Observer observer) {
  Progress own_progress(problem, stop);
  if (observer.progress == nullptr) observer.progress = &own_progress;
  const TechniqueRecord record;
  const long earlier_work = finished_lp_work;
  const OwnClass* const own = own_class_of(problem);
  Result result = own != nullptr ? solve_own_class(*own, problem, options, stop, observer)
                                 : solve_and_judge(presolving(run_plan), problem, options, stop, observer);
  result.statistics.lp_work = finished_lp_work - earlier_work;
  result.statistics.techniques = record.uses();
  log_uses(result.statistics.techniques);
  return result;
}

}  // namespace twostage
