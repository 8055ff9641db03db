add_executable(bench_motion film.c main.c showing.c)
target_link_libraries(bench_motion PRIVATE output bench_workload)
