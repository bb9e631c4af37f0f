# All that permulearn needs, with no root: conda env create -f environment.yml
# It takes a cluster's own MPI if that is on the PATH; add openmpi here to have one without.
name: permulearn
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - binutils  # The compiler's own ar and strip have other names.
  - cmake>=3.22
  - ninja
  - make
  - cli11
  - eigen>=3.4
  - libboost-headers
  - libhwy>=1.0
  - libiconv
  - nlohmann_json>=3.10
  - spdlog
  - tbb-devel
  - xxhash
  - zlib
  - python>=3.10
  - pip
  - numpy
  - matplotlib-base
  - nanobind
  - scikit-build-core
  - pandas  # For the manual's examples.
  - benchmark  # This and the next are for scripts/test.
  - time
