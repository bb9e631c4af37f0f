# A wheel for Python 3.12 or later gets the stable ABI, and so serves all later versions.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(_native STABLE_ABI NB_SUPPRESS_WARNINGS ${sources})
permulearn_compile_options(_native)
target_link_libraries(_native PRIVATE permulearn::experiments)
permulearn_find_libraries_in(_native lib)

if(SKBUILD)
  install(TARGETS _native DESTINATION .)
else()
  # The build tree's python/ folder serves as PYTHONPATH.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/permulearn)
  set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} permulearn/*.py)
  foreach(module ${modules})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
         SYMBOLIC)
  endforeach()
endif()
