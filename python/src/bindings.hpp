#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "permulearn/core/value.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn::python {

namespace nb = nanobind;

using InputArray = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using OutputArray = nb::ndarray<double, nb::c_contig, nb::device::cpu>;

inline ConstVector view(const InputArray& array) { return {array.data(), array.size()}; }
inline Vector view(const OutputArray& array) { return {array.data(), array.size()}; }

/// Takes None, numbers, text, paths, sequences, mappings and NumPy values. Throws InputError.
Value to_value(nb::handle object);
nb::object from_value(const Value& value);

/// Call it before the next three.
void import_numpy();
/// A NumPy array with its own copy of the values.
nb::object to_array(ConstVector values);
nb::object to_index_array(Order items);
/// Returns false unless `array` is a plain, contiguous NumPy vector of as many doubles as `to`.
bool copy_if_plain(nb::handle array, Vector to);

void bind_projections(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_learners(nb::module_& module);
void bind_environments(nb::module_& module);
void bind_player(nb::module_& module);
void bind_experiments(nb::module_& module);

}  // namespace permulearn::python
