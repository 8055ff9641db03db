# Links each part whole, with only what it may use. A call the wrong way is an undefined reference.
get_property(parts GLOBAL PROPERTY LEDMATRIX_PARTS)
add_library(empty_main OBJECT main.c)
foreach(part IN LISTS parts)
  add_executable(direction_${part})
  target_link_libraries(direction_${part} PRIVATE empty_main "$<LINK_LIBRARY:WHOLE_ARCHIVE,${part}>")
endforeach()
