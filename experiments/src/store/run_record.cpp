#include "store/run_record.hpp"

#include <bit>

#include "permulearn/core/error.hpp"

namespace permulearn::detail {
namespace {

static_assert(std::endian::native == std::endian::little, "records are stored little-endian");

template <class T>
concept Plain = std::is_arithmetic_v<T>;

struct RecordWriter {
  std::string bytes;

  void raw(void* data, std::size_t size) { bytes.append(static_cast<const char*>(data), size); }
  static void require(bool /*is_sound*/) {}
  static std::size_t room() { return ~std::size_t{0}; }
};

struct RecordReader {
  std::string_view bytes;

  void raw(void* data, std::size_t size) {
    require(size <= bytes.size());
    bytes.remove_prefix(bytes.copy(static_cast<char*>(data), size));
  }
  static void require(bool is_sound) {
    if (!is_sound) {
      throw InputError("a stored run is damaged; run the experiment again in a new folder");
    }
  }
  std::size_t room() const { return bytes.size(); }
};

// Each `transfer` both writes and reads, so the two cannot drift apart.
template <class Stream, Plain T>
void transfer(Stream& stream, T& value) {
  stream.raw(&value, sizeof value);
}

template <class Stream>
void transfer(Stream& stream, bool& flag) {
  std::uint8_t byte = flag ? 1 : 0;
  transfer(stream, byte);
  flag = byte != 0;
}

template <class Stream, class Sequence>
void transfer_size(Stream& stream, Sequence& values, std::size_t least_bytes_each) {
  std::uint64_t size = values.size();
  transfer(stream, size);
  stream.require(size <= stream.room() / least_bytes_each);
  values.resize(size);
}

template <class Stream, class Sequence>
requires Plain<typename Sequence::value_type>
void transfer(Stream& stream, Sequence& values) {
  transfer_size(stream, values, sizeof(values[0]));
  if (!values.empty()) {
    stream.raw(values.data(), values.size() * sizeof(values[0]));
  }
}

template <class Stream, class... Fields>
void transfer_all(Stream& stream, Fields&... fields) {
  (transfer(stream, fields), ...);
}

template <class Stream>
void transfer_timings(Stream& stream, Timings& timings) {
  std::vector<std::uint64_t> filled;  // Pairs of a bucket and its count.
  for (std::size_t bucket = 0; timings.count > 0 && bucket < Timings::bucket_count; ++bucket) {
    if (timings.buckets[bucket] > 0) {
      filled.insert(filled.end(), {bucket, timings.buckets[bucket]});
    }
  }
  transfer_all(stream, timings.count, timings.total_ns, timings.max_ns, filled);
  for (std::size_t i = 0; i + 1 < filled.size(); i += 2) {
    stream.require(filled[i] < Timings::bucket_count);
    timings.buckets[filled[i]] = filled[i + 1];
  }
}

template <class Stream>
void transfer_record(Stream& stream, RunRecord& record) {
  transfer_all(stream, record.run, record.failure);
  for (std::vector<double>& curve : record.curves) {
    transfer(stream, curve);
  }
  transfer_all(stream, record.loss, record.expected_loss, record.best_fixed_loss, record.round_ns,
               record.settled_parameters, record.best_ranking);
  transfer_size(stream, record.backends, 100);
  for (BackendRecord& backend : record.backends) {
    ProjectionCost& cost = backend.cost;
    transfer_all(stream, cost.label, cost.method, cost.warm_start, cost.is_compared,
                 cost.max_difference, cost.work.pools, cost.work.evaluations, cost.work.visits,
                 cost.work.sorts, cost.work.warm_starts, backend.calls, backend.total_ns);
    transfer_timings(stream, cost.timings);
  }
}

}  // namespace

std::string encode(RunRecord& record) {
  RecordWriter writer;
  transfer_record(writer, record);
  return std::move(writer.bytes);
}

RunRecord decode(std::string_view bytes) {
  RecordReader reader{bytes};
  RunRecord record;
  transfer_record(reader, record);
  return record;
}

RunRecord decode_head(std::string_view bytes) {
  RecordReader reader{bytes};
  RunRecord record;
  transfer_all(reader, record.run, record.failure);
  return record;
}

}  // namespace permulearn::detail
