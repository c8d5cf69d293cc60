# Builds the library with cargo, for FetchContent and add_subdirectory. See docs/install.md.
cmake_minimum_required(VERSION 3.16)
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  message(FATAL_ERROR "Building here would overwrite the Makefile. Use: cmake -B build/cmake")
endif()

execute_process(
  COMMAND sh -c [[root=.; . ./packaging/names.sh; printf '%s;%s;%s' "$version" "$real_name" "$soname"]]
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  OUTPUT_VARIABLE names)
list(POP_FRONT names version real_name soname)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
project(galpha VERSION ${version} LANGUAGES C)

option(GALPHA_INSTALL "Install galpha with the project that uses it" ON)
set(GALPHA_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(GALPHA_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT GALPHA_CARGO)
  message(FATAL_ERROR "galpha is built with Rust's cargo. Put it on the PATH, or set GALPHA_CARGO.")
endif()

# A debug build would be too slow to use, so every configuration gets the release one.
set(built "${GALPHA_CARGO_TARGET_DIR}/release")
set(lib "${PROJECT_BINARY_DIR}/lib")
add_custom_target(galpha_cargo
  COMMAND "${GALPHA_CARGO}" build --release --locked --target-dir "${GALPHA_CARGO_TARGET_DIR}"
  BYPRODUCTS "${built}/libgalpha.a"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
add_custom_command(
  OUTPUT "${lib}/${real_name}" "${lib}/libgalpha.a"
  COMMAND "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}" "${PROJECT_SOURCE_DIR}/packaging/link.sh" "${built}" "${lib}"
  DEPENDS galpha_cargo "${built}/libgalpha.a" packaging/link.sh
  VERBATIM)
add_custom_target(galpha_libraries ALL DEPENDS "${lib}/${real_name}" "${lib}/libgalpha.a")

include(cmake/galpha-targets.cmake)
_galpha_add_targets("${lib}" "${PROJECT_SOURCE_DIR}/include" ${real_name} ${soname} GLOBAL)
add_dependencies(galpha::galpha galpha_libraries)
add_dependencies(galpha::static galpha_libraries)
set(galpha_FORTRAN_SOURCE "${PROJECT_SOURCE_DIR}/bindings/fortran/galpha.f90" CACHE INTERNAL "")

if(GALPHA_INSTALL)
  include(GNUInstallDirs)
  install(CODE "
    execute_process(
      COMMAND [[${CMAKE_COMMAND}]] -E env [[CC=${CMAKE_C_COMPILER}]] [[${PROJECT_SOURCE_DIR}/packaging/install.sh]] install
        [[${built}]] \"\${CMAKE_INSTALL_PREFIX}/\" [[${CMAKE_INSTALL_LIBDIR}]] [[${CMAKE_INSTALL_INCLUDEDIR}]]
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR \"galpha could not be installed\")
    endif()")
endif()
