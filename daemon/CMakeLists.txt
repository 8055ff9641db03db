add_compile_definitions(LEDMATRIX_VERSION="${PROJECT_VERSION}")

# A part uses only parts that stand before it here.
foreach(part base config hardware output image content text effects canvas sign store state
    automation api mdns mqtt transport inputs tools)
  add_subdirectory(${part})
endforeach()

pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
add_executable(ledmatrixd main.c options.c service.c)
target_link_libraries(ledmatrixd PRIVATE inputs mdns mqtt transport tools PkgConfig::systemd)

add_subdirectory(ctl)
