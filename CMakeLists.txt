cmake_minimum_required(VERSION 3.25)

# The version is written once, where the packaging tools insist on having it.
file(STRINGS debian/changelog heading LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${heading}")
project(ledmatrixd VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS debian/changelog)

option(LEDMATRIX_TESTS "Build the tests" OFF)
option(LEDMATRIX_BENCH "Build the benchmarks, which the tests include" OFF)
option(LEDMATRIX_WERROR "Treat warnings as errors" OFF)
set(LEDMATRIX_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/embed.cmake)
include(cmake/parts.cmake)
add_compile_definitions(LEDMATRIX_VERSION="${PROJECT_VERSION}")

add_subdirectory(chips)
add_subdirectory(daemon)
add_subdirectory(ctl)
include(cmake/install.cmake)

if(LEDMATRIX_TESTS)
  enable_testing()
  add_subdirectory(tests)
elseif(LEDMATRIX_BENCH)
  add_subdirectory(tests/bench)
endif()
