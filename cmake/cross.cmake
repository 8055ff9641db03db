# A toolchain file for Debian's cross compilers. It needs -DLEDMATRIX_TRIPLET=aarch64-linux-gnu or
# the like, and -DCMAKE_SYSROOT=FOLDER with that architecture's libraries. Tests run under qemu-user.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES LEDMATRIX_TRIPLET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR "${LEDMATRIX_TRIPLET}")
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_C_COMPILER "${LEDMATRIX_TRIPLET}-gcc")
set(CMAKE_CROSSCOMPILING_EMULATOR "qemu-${CMAKE_SYSTEM_PROCESSOR};-L;${CMAKE_SYSROOT}")

set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)

set(libraries "${CMAKE_SYSROOT}/usr/lib/${LEDMATRIX_TRIPLET}")
set(ENV{PKG_CONFIG_SYSROOT_DIR} "${CMAKE_SYSROOT}")
set(ENV{PKG_CONFIG_LIBDIR} "${libraries}/pkgconfig:${CMAKE_SYSROOT}/usr/share/pkgconfig")

# The compiler brings a C library of its own, which it would prefer to that of the sysroot.
set(headers "${CMAKE_SYSROOT}/usr/include")
set(CMAKE_C_FLAGS_INIT "-isystem \"${headers}/${LEDMATRIX_TRIPLET}\" -isystem \"${headers}\"")
set(CMAKE_EXE_LINKER_FLAGS_INIT
  "-B\"${libraries}\" -Wl,-rpath-link,\"${libraries}:${CMAKE_SYSROOT}/lib/${LEDMATRIX_TRIPLET}\"")
set(CMAKE_MODULE_LINKER_FLAGS_INIT "${CMAKE_EXE_LINKER_FLAGS_INIT}")
