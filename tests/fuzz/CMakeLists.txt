# Each fuzz_NAME.c is a target. In the build of scripts/fuzz it gets libFuzzer's main(); in any
# other it is a test that replays seeds/NAME, so that every compiler and the linter see it.
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
add_library(fuzz_support STATIC bench.c fuzz.c mutator.c packets.c script.c)
target_link_libraries(fuzz_support PUBLIC api inputs mqtt tools)
# The servers' libraries are not called, and would only slow each start.
target_link_options(fuzz_support PUBLIC LINKER:--as-needed)

foreach(source IN LISTS targets)
  get_filename_component(program "${source}" NAME_WE)
  string(REPLACE "fuzz_" "" name ${program})
  add_executable(${program} "${source}")
  target_link_libraries(${program} PRIVATE fuzz_support)
  if(LEDMATRIX_SANITIZE MATCHES "fuzzer")
    target_link_options(${program} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${program} PRIVATE replay.c)
    add_test(NAME ${program} COMMAND ${program} "${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name}")
    set_tests_properties(${program} PROPERTIES TIMEOUT 120)
  endif()
endforeach()

target_link_options(fuzz_body PRIVATE LINKER:--wrap=sign_budget)
target_link_options(fuzz_config PRIVATE LINKER:--wrap=realpath LINKER:--wrap=fopen64)
foreach(program fuzz_router fuzz_websocket)
  target_link_options(${program} PRIVATE
    LINKER:--wrap=moment_now,--wrap=sim_new,--wrap=fsync,--wrap=log_line)
endforeach()

if(LEDMATRIX_SANITIZE MATCHES "fuzzer")
  foreach(program fuzz_config fuzz_router fuzz_websocket)
    target_link_options(${program} PRIVATE LINKER:--undefined=LLVMFuzzerCustomMutator)
  endforeach()
  # What the bus threads do depends on timing, which libFuzzer would take for the input's merit.
  foreach(part output sim)
    target_compile_options(${part} PRIVATE -fno-sanitize=fuzzer-no-link)
  endforeach()
endif()
