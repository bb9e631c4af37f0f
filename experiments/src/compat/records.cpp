// Format 1 stored a record's fields by position, each list after its length in 64 bits.
#include "compat/records.hpp"

#include "store/fields.hpp"
#include "store/run_record.hpp"

namespace permulearn::detail {
namespace {

class PositionalReader {
public:
  explicit PositionalReader(std::string_view bytes) : rest_(bytes) {}

  template <class... Fields>
  void read(Fields&... fields) {
    (read_one(fields), ...);
  }

  /// The length of a list whose entries take at least so many bytes each.
  std::size_t length(std::size_t least_bytes) {
    std::uint64_t count = 0;
    read(count);
    require_sound(count <= rest_.size() / least_bytes);
    return count;
  }

private:
  template <class Field>
  void read_one(Field& field) {
    if constexpr (std::is_arithmetic_v<Field>) {
      from_bytes(take_bytes(rest_, sizeof field), field);
    } else {
      from_bytes(take_bytes(rest_, length(sizeof field[0]) * sizeof field[0]), field);
    }
  }

  std::string_view rest_;
};

}  // namespace

std::string upgrade_record(std::string_view bytes) {
  PositionalReader reader(bytes);
  RunRecord record;
  Curves& curves = record.curves;
  reader.read(record.run, record.failure, curves[Metric::regret], curves[Metric::expected_regret],
              curves[Metric::pseudo_regret], curves[Metric::segment_regret], curves[Metric::bound],
              record.loss, record.expected_loss, record.best_fixed_loss, record.round_ns,
              record.settled_parameters, record.best_ranking);
  record.backends.resize(reader.length(100));  // Each has more bytes in its fixed fields alone.
  for (BackendRecord& backend : record.backends) {
    ProjectionCost& cost = backend.cost;
    std::vector<std::uint64_t> filled;
    reader.read(cost.label, cost.method, cost.warm_start, cost.is_compared, cost.max_difference,
                cost.work.pools, cost.work.evaluations, cost.work.visits, cost.work.sorts,
                cost.work.warm_starts, backend.calls, backend.total_ns, cost.timings.count,
                cost.timings.total_ns, cost.timings.max_ns, filled);
    fill_buckets(cost.timings, filled);
  }
  return encode(record);
}

}  // namespace permulearn::detail
