cmake_minimum_required(VERSION 3.22)
project(display2mqtt VERSION 0.2.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Nearly all of the program's code ends up resident, so what is never called is left out.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG -ffunction-sections")
set(CMAKE_EXE_LINKER_FLAGS_RELEASE "-Wl,--gc-sections")

# Compiling a dozen files as one halves a clean build. Switch it off for quicker rebuilds while you edit.
option(CMAKE_UNITY_BUILD "Compile several files as one" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
option(BUILD_TESTING "Build the tests" ON)
option(DISPLAY2MQTT_WERROR "Treat warnings as errors" OFF)
set(DISPLAY2MQTT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(DISPLAY2MQTT_SANITIZE_EXCEPT "" CACHE STRING "Checks of those sanitizers to leave out, such as vptr")

# Designated initialisers leave members at their defaults on purpose, and g++ 12 reports an overlap in every
# "literal" + std::string (GCC bug 105651).
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(DISPLAY2MQTT_WERROR)
  add_compile_options(-Werror)
endif()
if(DISPLAY2MQTT_SANITIZE)
  add_compile_options(-fsanitize=${DISPLAY2MQTT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  if(DISPLAY2MQTT_SANITIZE_EXCEPT)
    add_compile_options(-fno-sanitize=${DISPLAY2MQTT_SANITIZE_EXCEPT})
  endif()
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${DISPLAY2MQTT_SANITIZE})
endif()

find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
find_package(spdlog REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Threads REQUIRED)
find_package(eclipse-paho-mqtt-c REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
# Only its headers: the library is loaded when a calendar is read.
find_path(ICAL_HEADERS libical/ical.h REQUIRED)

# Parsing these again for every file would double the time of a build.
set(common_headers <algorithm> <chrono> <deque> <functional> <map> <memory> <optional> <set> <string> <variant>
                   <vector> <fmt/core.h>)

# One static library from every source file under a folder.
function(add_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARGN})
  target_precompile_headers(${name} PRIVATE ${common_headers})
endfunction()

# Puts text files into the program as they are, behind the function that has the header's name.
function(embed_files target header folder)
  list(TRANSFORM ARGN PREPEND ${folder}/)
  file(GLOB paths CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/${folder} ${ARGN})
  foreach(path ${paths})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${path})
    file(READ ${folder}/${path} text)
    string(APPEND entries "{\"${path}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  cmake_path(GET header STEM function)
  configure_file(cmake/embedded_files.cpp.in ${function}.cpp @ONLY)
  target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/${function}.cpp)
endfunction()

add_folder(model fmt::fmt ${CCTZ_LIBRARY})
add_folder(drivers model nlohmann_json::nlohmann_json OpenSSL::Crypto)
add_folder(config drivers tomlplusplus::tomlplusplus ${CSV_LIBRARY} ${CMAKE_DL_LIBS})
target_include_directories(config SYSTEM PRIVATE ${ICAL_HEADERS})
embed_files(config config/shipped_files.hpp config profiles/*.toml protocols/*.toml)

add_folder(topics model nlohmann_json::nlohmann_json)
add_folder(bridge config topics spdlog::spdlog Boost::headers eclipse-paho-mqtt-c::paho-mqtt3as OpenSSL::SSL
           Threads::Threads util)
embed_files(bridge bridge/http/page_files.hpp bridge/http/page *.html *.css *.js *.svg)
target_precompile_headers(bridge PRIVATE <spdlog/spdlog.h>)
target_compile_definitions(bridge PUBLIC DISPLAY2MQTT_VERSION="${PROJECT_VERSION}")

# The kernel's terminal header clashes with the C library's, and Beast takes as long as a dozen files by itself.
set_source_files_properties(bridge/io/serial_device.cpp bridge/http/server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(display2mqtt bridge/main.cpp)
target_link_libraries(display2mqtt PRIVATE bridge CLI11::CLI11)
# Reading the command line and the configuration happens once, so their size matters more than their speed.
foreach(target config display2mqtt)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
endforeach()
include(deploy/package/package.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
