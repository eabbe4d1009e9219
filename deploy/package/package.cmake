# What `cmake --install` and `cpack -G DEB` deliver.
include(GNUInstallDirs)
set(package_dir ${CMAKE_CURRENT_LIST_DIR})

install(TARGETS display2mqtt)
install(FILES ${package_dir}/sysusers.conf DESTINATION lib/sysusers.d RENAME display2mqtt.conf)
# The manual keeps its layout, and so its links.
install(FILES README.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC PATTERN "update-*" EXCLUDE)
install(DIRECTORY config TYPE DOC FILES_MATCHING PATTERN *.toml PATTERN *.csv)
install(FILES deploy/kubernetes.yaml deploy/mosquitto.acl deploy/node-red-flow.json deploy/prometheus-alerts.yml
              deploy/packages.sh deploy/telegraf.conf DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy)
install(FILES deploy/home-assistant/DOCS.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/deploy/home-assistant)

execute_process(COMMAND gzip -9n INPUT_FILE ${package_dir}/display2mqtt.1
                OUTPUT_FILE ${PROJECT_BINARY_DIR}/display2mqtt.1.gz COMMAND_ERROR_IS_FATAL ANY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${package_dir}/display2mqtt.1)
install(FILES ${PROJECT_BINARY_DIR}/display2mqtt.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

install(CODE "set(bin_dir [[${CMAKE_INSTALL_BINDIR}]])")
install(SCRIPT ${package_dir}/install-service.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The display2mqtt authors <authors@display2mqtt.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "bridge between commercial displays and MQTT")
set(CPACK_PACKAGE_DESCRIPTION "Turns displays and projectors on RS-232 or TCP into MQTT devices, for Home
Assistant, Node-RED and building management systems. It publishes only what a
display confirmed, and answers every command.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# libical is loaded at run time, where dpkg-shlibdeps does not see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libical3t64 | libical3, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, mosquitto, mosquitto-clients")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${package_dir}/debian/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)
include(CPack)
