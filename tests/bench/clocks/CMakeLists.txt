add_executable(bench_clocks main.c run.c strategy.c workload.c)
target_link_libraries(bench_clocks PRIVATE output clock effects)
