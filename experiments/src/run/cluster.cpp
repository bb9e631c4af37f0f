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
enum MessageTag : int { record_tag, run_tag, sign_off_tag };
constexpr std::int64_t no_run = -1;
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
    std::string record(static_cast<std::size_t>(size), '\0');
    MPI_Recv(record.data(), size, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    if (status.MPI_TAG == sign_off_tag) {
      ++signed_off_;
      continue;
    }
    const std::optional<std::size_t> next = queue.exchange(record);
    const std::int64_t run = next ? static_cast<std::int64_t>(*next) : no_run;
    MPI_Send(&run, 1, MPI_INT64_T, status.MPI_SOURCE, run_tag, MPI_COMM_WORLD);
  }
  return false;
}

std::optional<std::size_t> Cluster::exchange(std::string_view finished) {
  const std::lock_guard lock(mutex_);
  std::int64_t run = no_run;
  MPI_Sendrecv(finished.data(), static_cast<int>(finished.size()), MPI_CHAR, 0, record_tag, &run, 1,
               MPI_INT64_T, 0, run_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return run == no_run ? std::nullopt : std::optional<std::size_t>(run);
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
std::optional<std::size_t> Cluster::exchange(std::string_view /*finished*/) { std::abort(); }
void Cluster::sign_off() { std::abort(); }

#endif

}  // namespace permulearn::detail
