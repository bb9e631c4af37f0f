// Vectors to and from NumPy, by the buffer protocol. For a short vector, that takes a fraction of
// the time of nanobind's general conversion.
#include <algorithm>
#include <cstring>
#include <string_view>

#include "bindings.hpp"

namespace permulearn::python {
namespace {

/// An object's memory, for as long as this lives.
class Memory {
public:
  Memory(nb::handle object, int flags)
      : is_held_(PyObject_GetBuffer(object.ptr(), &view_, flags) == 0) {
    if (!is_held_) {
      PyErr_Clear();
    }
  }
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory() {
    if (is_held_) {
      PyBuffer_Release(&view_);
    }
  }

  /// Null if the object gave none.
  const Py_buffer* view() const { return is_held_ ? &view_ : nullptr; }

private:
  Py_buffer view_{};
  bool is_held_;
};

nb::handle numpy_empty;
nb::handle numpy_ndarray;
nb::handle numpy_intp;

template <class Entry, class Values>
nb::object filled(nb::object array, Values values) {
  const Memory memory(array, PyBUF_WRITABLE);
  if (memory.view() == nullptr) {
    throw std::bad_alloc();
  }
  std::ranges::copy(values, static_cast<Entry*>(memory.view()->buf));
  return array;
}

}  // namespace

void import_numpy() {
  const nb::module_ numpy = nb::module_::import_("numpy");
  numpy_empty = nb::object(numpy.attr("empty")).release();
  numpy_ndarray = nb::object(numpy.attr("ndarray")).release();
  numpy_intp = nb::object(numpy.attr("intp")).release();
}

nb::object to_array(ConstVector values) {
  return filled<double>(numpy_empty(values.size()), values);
}

nb::object to_index_array(Order items) {
  return filled<Py_ssize_t>(numpy_empty(items.size(), numpy_intp), items);
}

bool copy_if_plain(nb::handle array, Vector to) {
  if (!array.type().is(numpy_ndarray)) {
    return false;
  }
  const Memory memory(array, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT);
  const Py_buffer* view = memory.view();
  if (view == nullptr || view->ndim != 1 || std::string_view(view->format) != "d" ||
      static_cast<std::size_t>(view->len) != to.size_bytes()) {
    return false;
  }
  std::memcpy(to.data(), view->buf, to.size_bytes());
  return true;
}

}  // namespace permulearn::python
