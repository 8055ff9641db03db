file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(bench_timing ${sources})
target_link_libraries(bench_timing PRIVATE service)
target_compile_definitions(bench_timing PRIVATE DAEMON_PATH="$<TARGET_FILE:ledmatrixd>")
add_dependencies(bench_timing ledmatrixd)
# For allocations.c and turns.c.
target_link_options(bench_timing PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray,--wrap=strdup,--wrap=uv_run)
