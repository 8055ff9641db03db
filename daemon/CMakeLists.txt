# A part uses only parts that stand before it here.
foreach(part base config output content show net service)
  add_subdirectory(${part})
endforeach()

add_executable(ledmatrixd main.c)
target_link_libraries(ledmatrixd PRIVATE service)
