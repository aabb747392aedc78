#include "launch.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <thread>

#include "commands.h"
#include "console.h"
#include "io/text/output_text.h"
#include "solve/ranks.h"
#include "util/cluster.h"
#include "util/error.h"
#include "util/parallel.h"

namespace twostage::app {
namespace {

using Words = std::vector<std::string>;

std::string environment(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no thread sets it
  return value == nullptr ? "" : value;
}

bool contains(const Words& words, const char* word) {
  return std::ranges::find(words, word) != words.end();
}

/// Whether Open MPI was given this very command for all ranks, and no script that may give each its own.
bool launched_directly(const std::string& program, const Words& words) {
  return environment("OMPI_NUM_APP_CTX") == "1" &&
         environment("OMPI_COMMAND") == std::filesystem::path(program).filename() &&
         environment("OMPI_ARGV") == joined(words, " ");
}

/// Each word, and the file that it names on this rank, if any: one name means another file in another folder.
Job job_of(const Words& words) {
  Job job;
  for (const std::string& word : words) {
    std::error_code error;
    const bool is_file = std::filesystem::is_regular_file(word, error);
    job.push_back("'" + word + "'");
    job.push_back(is_file ? std::filesystem::canonical(word, error).string() : "");
  }
  return job;
}

/// A rank can join MPI once, and a second attempt would crash in it. The mark goes when the launcher's folder
/// does.
void require_first_solve(int rank) {
  const std::string folder = environment("OMPI_MCA_orte_jobfam_session_dir");
  if (folder.empty()) return;
  const std::string mark = fmt::format("{}/twostage.{}.{}", folder, environment("PMIX_NAMESPACE"), rank);
  const int file = open(mark.c_str(), O_CREAT | O_EXCL | O_WRONLY, S_IRUSR);
  if (file >= 0) {
    close(file);
  } else if (errno == EEXIST) {
    throw InputError(
        "the ranks of one mpirun can share only one solve; give each solve its own mpirun, or add --no-mpi");
  }
}

}  // namespace

int run_as_launched(const std::string& program, const Words& words, const std::function<int()>& command) {
  const std::optional<int> rank = Cluster::launched_rank();
  if (!rank || contains(words, "--no-mpi")) return command();
  const bool helps = words.empty() || contains(words, "--help") || contains(words, "-h");
  const std::string name = helps ? "help" : words.front();
  if (launched_directly(program, words)) {
    const bool shares = name == "solve" || name == "evaluate" || called_as_mibs(program, words);
    if (shares) return run_on_ranks({}, command);
    return *rank == 0 ? command() : kExitSuccess;
  }
  if (name != "solve") return command();
  require_first_solve(*rank);
  return run_on_ranks(job_of(words), command);
}

int default_threads() {
  const long neighbours = std::strtol(environment("OMPI_COMM_WORLD_LOCAL_SIZE").c_str(), nullptr, 10);
  if (neighbours <= 1) return available_cores();
  return static_cast<int>(
      std::clamp<long>(std::thread::hardware_concurrency() / neighbours, 1, available_cores()));
}

}  // namespace twostage::app
