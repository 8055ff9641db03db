pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET GLOBAL cmocka)
add_custom_target(tests_threads)

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt unit/*/CMakeLists.txt unit/*/*/CMakeLists.txt)
foreach(file IN LISTS folders)
  get_filename_component(folder "${file}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
