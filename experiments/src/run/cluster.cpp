#include "run/cluster.hpp"

#include <cstdlib>

#ifdef PERMULEARN_HAS_MPI
#include <mpi.h>
#endif

namespace permulearn::detail {

bool Cluster::is_launched() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) {
      return std::string_view(size) != "1";
    }
  }
  const char* slurm_tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::getenv("PMIX_RANK") != nullptr &&
         (slurm_tasks == nullptr || std::string_view(slurm_tasks) != "1");
}

int Cluster::launched_tasks() {
  // A batch script has SLURM_NTASKS too, but is no step, and runs once.
  const bool is_step =
      std::getenv("SLURM_STEP_ID") != nullptr || std::getenv("SLURM_STEPID") != nullptr;
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS",
                           is_step ? "SLURM_NTASKS" : ""}) {
    if (const char* size = std::getenv(name)) {
      return static_cast<int>(std::strtol(size, nullptr, 10));
    }
  }
  return 1;
}

#ifdef PERMULEARN_HAS_MPI

namespace {
enum MessageTag : int { exchange_tag, store_tag, run_tag, sign_off_tag };
}  // namespace

Cluster::Cluster() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) {
    throw std::runtime_error("this MPI library does not support threads; use --shard instead");
  }
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Cluster::~Cluster() { MPI_Finalize(); }

std::string Cluster::broadcast(std::string text) {
  auto size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
  text.resize(static_cast<std::size_t>(size));
  MPI_Bcast(text.data(), size, MPI_CHAR, 0, MPI_COMM_WORLD);
  return text;
}

void Cluster::abort(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

bool Cluster::serve(RunSource& queue) {
  for (int is_waiting = 0; signed_off_ < size_ - 1;) {
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &is_waiting, &status);
    if (is_waiting == 0) {
      return true;
    }
    int size = 0;
    MPI_Get_count(&status, MPI_CHAR, &size);
    std::string records(static_cast<std::size_t>(size), '\0');
    MPI_Recv(records.data(), size, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    if (status.MPI_TAG == sign_off_tag) {
      ++signed_off_;
      continue;
    }
    const std::vector<std::uint32_t> runs = queue.exchange(records, status.MPI_TAG == exchange_tag);
    MPI_Send(runs.data(), static_cast<int>(runs.size()), MPI_UINT32_T, status.MPI_SOURCE, run_tag,
             MPI_COMM_WORLD);
  }
  return false;
}

std::vector<std::uint32_t> Cluster::exchange(std::string_view finished, bool wants_more) {
  const std::lock_guard lock(mutex_);
  std::vector<std::uint32_t> runs(most_runs_in_cohort);
  MPI_Status status;
  MPI_Sendrecv(finished.data(), static_cast<int>(finished.size()), MPI_CHAR, 0,
               wants_more ? exchange_tag : store_tag, runs.data(), static_cast<int>(runs.size()),
               MPI_UINT32_T, 0, run_tag, MPI_COMM_WORLD, &status);
  int size = 0;
  MPI_Get_count(&status, MPI_UINT32_T, &size);
  runs.resize(static_cast<std::size_t>(size));
  return runs;
}

void Cluster::sign_off() { MPI_Send(nullptr, 0, MPI_CHAR, 0, sign_off_tag, MPI_COMM_WORLD); }

#else

// No Cluster can be made, so nothing calls the rest.
Cluster::Cluster() {
  throw InputError(
      "this permulearn was built without MPI, so every rank would repeat all runs; install Open "
      "MPI, delete build/ and build again, or give each process its own --shard I/N");
}
Cluster::~Cluster() = default;
std::string Cluster::broadcast(std::string /*text*/) { std::abort(); }
void Cluster::abort(int /*status*/) { std::abort(); }
bool Cluster::serve(RunSource& /*queue*/) { std::abort(); }
std::vector<std::uint32_t> Cluster::exchange(std::string_view /*finished*/, bool /*wants_more*/) {
  std::abort();
}
void Cluster::sign_off() { std::abort(); }

#endif

}  // namespace permulearn::detail
