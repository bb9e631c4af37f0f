# Installation, find_package(permulearn) and the Debian package.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/permulearn)

if(SKBUILD)
  set(links NAMELINK_SKIP)  # A wheel holds no links, and would store each library twice.
endif()

foreach(module core projections learners io environments experiments)
  if(TARGET permulearn_${module})
    install(TARGETS permulearn_${module} EXPORT permulearn LIBRARY ${links})
    install(DIRECTORY ${module}/include/ TYPE INCLUDE PATTERN detail EXCLUDE PATTERN io EXCLUDE)
  endif()
endforeach()

if(TARGET permulearn)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  permulearn_find_libraries_in(permulearn ${to_libraries})
  set_target_properties(permulearn PROPERTIES EXPORT_NAME program)
  install(TARGETS permulearn EXPORT permulearn)
  add_executable(permulearn::program ALIAS permulearn)
  install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/permulearn)
endif()
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

install(EXPORT permulearn NAMESPACE permulearn:: FILE permulearn-targets.cmake
        DESTINATION ${package_folder})
# A program written against one release works with every later one.
write_basic_package_version_file(permulearn-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/permulearn-config.cmake ${PROJECT_BINARY_DIR}/permulearn-config-version.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD AND NOT APPLE)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The permulearn maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libeigen3-dev)
  include(CPack)
endif()
