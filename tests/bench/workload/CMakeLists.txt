add_library(bench_workload STATIC walls.c workload.c)
target_link_libraries(bench_workload PUBLIC clock effects)
