# cpack makes a Debian package of all that install.cmake lists.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "The lossnet authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"lossnet simulates calls that take bandwidth along a route or are blocked,
solves the fixed-point approximations, and sets the two side by side.

This package holds the program, example scenarios, the manual, and the C++
library with its CMake package.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What lossnetConfig.cmake looks for. The program runs without them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libfmt-dev, libhwy-dev, libmd-dev, libpugixml-dev, libtbb-dev, libtomlplusplus-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, g++, openmpi-bin")
include(CPack)
