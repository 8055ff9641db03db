add_compile_definitions(LEDMATRIX_VERSION="${PROJECT_VERSION}")

# A part uses only parts that stand before it here.
foreach(part base config hardware output image content text effects canvas sign store state
    automation api mdns mqtt transport inputs service tools)
  add_subdirectory(${part})
endforeach()

add_executable(ledmatrixd main.c)
target_link_libraries(ledmatrixd PRIVATE service tools)

add_subdirectory(ctl)
