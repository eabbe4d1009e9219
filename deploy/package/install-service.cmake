# Runs while installing, because only then is the prefix known.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/." ABSOLUTE)
cmake_path(APPEND prefix "${bin_dir}" display2mqtt OUTPUT_VARIABLE program)
if(prefix STREQUAL "/usr")
  set(folder /etc/display2mqtt)
else()
  cmake_path(APPEND prefix etc/display2mqtt OUTPUT_VARIABLE folder)
endif()
set(configuration "${folder}/display2mqtt.toml")

if(EXISTS "$ENV{DESTDIR}${configuration}")
  message(STATUS "Keeping: $ENV{DESTDIR}${configuration}")
else()
  file(INSTALL "${CMAKE_CURRENT_LIST_DIR}/display2mqtt.toml" DESTINATION "${folder}")
endif()

# Written in place, since a copy in the build folder would be root's after `sudo cmake --install`.
set(unit "${prefix}/lib/systemd/system/display2mqtt.service")
message(STATUS "Installing: $ENV{DESTDIR}${unit}")
configure_file("${CMAKE_CURRENT_LIST_DIR}/display2mqtt.service.in" "$ENV{DESTDIR}${unit}" @ONLY NO_SOURCE_PERMISSIONS)
list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${unit}")
