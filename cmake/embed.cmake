# ledmatrix_embed(TARGET SYMBOL BASE_FOLDER files...)
#
# Compiles files into TARGET as `const struct embedded_file SYMBOL[]` (daemon/base/embedded.h),
# each under its path below BASE_FOLDER. At build time this file is also the generator.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(ledmatrix_embed target symbol base)
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
    add_custom_command(OUTPUT "${output}"
      COMMAND "${CMAKE_COMMAND}" "-DSYMBOL=${symbol}" "-DBASE=${base}" "-DFILES=${ARGN}"
        "-DOUTPUT=${output}" -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
      DEPENDS ${ARGN} "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
      VERBATIM)
    target_sources(${target} PRIVATE "${output}")
  endfunction()
  return()
endif()

set(arrays "")
set(table "")
set(index 0)
foreach(file IN LISTS FILES)
  file(READ "${file}" hex HEX)
  file(SIZE "${file}" size)
  file(SHA1 "${file}" digest)
  file(RELATIVE_PATH path "${BASE}" "${file}")
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file${index}[] = { ${bytes} 0 };\n")
  string(APPEND table "\t{ \"${path}\", file${index}, ${size}, \"${digest}\" },\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE "${OUTPUT}" "#include \"daemon/base/embedded.h\"\n\n${arrays}\n"
  "const struct embedded_file ${SYMBOL}[] = {\n${table}\t{ 0 },\n};\n")
