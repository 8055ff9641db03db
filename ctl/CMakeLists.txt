# Debian 12's libcurl has no websocket, so wslay does the framing on a connection that libcurl made.
# That gives REST and the websocket the same TLS, proxies and errors.
find_library(WSLAY_LIBRARY wslay REQUIRED)
pkg_check_modules(ctl_packages REQUIRED IMPORTED_TARGET libcurl libcrypto libqrencode zlib)

file(GLOB sources CONFIGURE_DEPENDS *.c *.h)
add_executable(ledmatrixctl ${sources})
target_link_libraries(ledmatrixctl PRIVATE config content PkgConfig::ctl_packages ${WSLAY_LIBRARY})
