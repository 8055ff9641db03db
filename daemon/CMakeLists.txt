add_compile_definitions(LEDMATRIX_VERSION="${PROJECT_VERSION}")

# A part uses only parts that stand before it here.
foreach(part base config hardware output canvas sign api transport tools)
  add_subdirectory(${part})
endforeach()
