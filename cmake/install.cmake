# Nothing is installed in /etc: the configuration there is the user's alone.

# systemd looks in lib/, whatever the platform calls its folder of libraries.
set(LEDMATRIX_UNIT_DIR "lib/systemd/system" CACHE STRING "Where the systemd unit is installed")

install(TARGETS ledmatrixd ledmatrixctl)
install(FILES daemon/ctl/completion.sh RENAME ledmatrixctl
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(DIRECTORY config/ DESTINATION "${CMAKE_INSTALL_DATADIR}/ledmatrixd"
  FILES_MATCHING PATTERN "*.json")

# The unit is filled in while installing, since `cmake --install --prefix` may move the binary.
string(CONFIGURE [[
  set(binary "@CMAKE_INSTALL_BINDIR@/ledmatrixd")
  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE prefix)
  cmake_path(ABSOLUTE_PATH binary BASE_DIRECTORY "${prefix}/" NORMALIZE)
  string(REPLACE "%" "%%" binary "${binary}")
  if(binary MATCHES " ")
    set(binary "\"${binary}\"")
  endif()
  file(READ "@PROJECT_SOURCE_DIR@/ledmatrixd.service" unit)
  string(REPLACE "/usr/local/bin/ledmatrixd" "${binary}" unit "${unit}")
  # An earlier install may have left it owned by root.
  file(REMOVE "@PROJECT_BINARY_DIR@/ledmatrixd.service")
  file(WRITE "@PROJECT_BINARY_DIR@/ledmatrixd.service" "${unit}")
]] fill_in_unit @ONLY)
install(CODE "${fill_in_unit}")
install(FILES "${PROJECT_BINARY_DIR}/ledmatrixd.service" DESTINATION "${LEDMATRIX_UNIT_DIR}")
