# Nothing is installed in /etc: config/system/tmpfiles.conf makes a configuration if there is none.

# systemd and udev look in lib/, whatever the platform calls its folder of libraries.
set(LEDMATRIX_UNIT_DIR "lib/systemd/system" CACHE STRING "Where the systemd unit is installed")

# install_filled_in(FILE FOLDER NAME DEFAULT_PATH PATH [QUOTED])
#
# Installs a file of systemd's as FOLDER/NAME, with PATH in place of DEFAULT_PATH. That is done
# while installing, since `cmake --install --prefix` may still move what PATH names.
function(install_filled_in file folder name default_path path)
  set(filled_in "${PROJECT_BINARY_DIR}/${name}")
  string(CONFIGURE [[
    set(path "@path@")
    cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE prefix)
    cmake_path(ABSOLUTE_PATH path BASE_DIRECTORY "${prefix}/" NORMALIZE)
    string(REPLACE "%" "%%" path "${path}")
    if("@ARGN@" MATCHES "QUOTED" AND path MATCHES " ")
      set(path "\"${path}\"")
    endif()
    file(READ "@PROJECT_SOURCE_DIR@/@file@" text)
    string(REPLACE "@default_path@" "${path}" text "${text}")
    # An earlier install may have left it owned by root.
    file(REMOVE "@filled_in@")
    file(WRITE "@filled_in@" "${text}")
    # Else one that was installed within the same second would count as up to date.
    cmake_path(APPEND prefix "@folder@" "@name@" OUTPUT_VARIABLE installed)
    file(REMOVE "$ENV{DESTDIR}${installed}")
  ]] fill_in @ONLY)
  install(CODE "${fill_in}")
  install(FILES "${filled_in}" DESTINATION "${folder}")
endfunction()

install(TARGETS ledmatrixd ledmatrixctl)
install(FILES ctl/completion.sh RENAME ledmatrixctl
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(DIRECTORY config/ DESTINATION "${CMAKE_INSTALL_DATADIR}/ledmatrixd"
  FILES_MATCHING PATTERN "*.json")
install(FILES man/ledmatrixctl.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES man/ledmatrixd.8 DESTINATION "${CMAKE_INSTALL_MANDIR}/man8")
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

install(FILES config/system/sysusers.conf DESTINATION lib/sysusers.d RENAME ledmatrixd.conf)
install(FILES config/system/modules-load.conf DESTINATION lib/modules-load.d RENAME ledmatrixd.conf)
install(FILES config/system/udev.rules DESTINATION lib/udev/rules.d RENAME 60-ledmatrixd.rules)
install_filled_in(config/system/tmpfiles.conf lib/tmpfiles.d ledmatrixd.conf
  /usr/local/share "${CMAKE_INSTALL_DATADIR}")
install_filled_in(ledmatrixd.service "${LEDMATRIX_UNIT_DIR}" ledmatrixd.service
  /usr/local/bin/ledmatrixd "${CMAKE_INSTALL_BINDIR}/ledmatrixd" QUOTED)
