cmake_minimum_required(VERSION 3.25)
project(ledmatrixd VERSION 0.1.0 LANGUAGES C)

option(LEDMATRIX_TESTS "Build the tests" OFF)
option(LEDMATRIX_WERROR "Treat warnings as errors" OFF)
set(LEDMATRIX_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/embed.cmake)
include(cmake/parts.cmake)

add_subdirectory(chips)
add_subdirectory(chips/sim)
add_subdirectory(daemon)
include(cmake/install.cmake)

if(LEDMATRIX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
