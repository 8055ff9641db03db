add_library(fake_kernel MODULE board.c gpio.c i2c.c libc.c)
target_link_libraries(fake_kernel PRIVATE sim)
# Only the stand-ins for libc are exported: the daemon has its own copy of the simulator.
target_link_options(fake_kernel PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(fake_kernel PROPERTIES
  C_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib"
  OUTPUT_NAME fake-kernel
  PREFIX "")

add_executable(await-edge await_edge.c)
target_link_libraries(await-edge PRIVATE hardware)
