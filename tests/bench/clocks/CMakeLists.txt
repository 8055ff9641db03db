add_executable(bench_clocks main.c makers.c report.c run.c strategy.c wall.c)
target_link_libraries(bench_clocks PRIVATE output bench_workload)
