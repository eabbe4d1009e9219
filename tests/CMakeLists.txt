find_package(Catch2 REQUIRED)

function(sources_of folder)
  file(GLOB found CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER found EXCLUDE REGEX "/(fuzzer|slow_resolver)\\.cpp$")
  set(sources ${sources} ${found} PARENT_SCOPE)
endfunction()

set(sources)
sources_of(harness)
add_library(harness STATIC ${sources})
target_link_libraries(harness PUBLIC bridge)

set(sources)
sources_of(simulation)
sources_of(simulation/brokers)
sources_of(simulation/targets)
add_executable(simulation ${sources})
target_link_libraries(simulation PRIVATE harness)
set(SIMULATION_SEEDS 1000 CACHE STRING "How many seeds the simulation test runs")
add_test(NAME simulation COMMAND simulation 1 ${SIMULATION_SEEDS})
math(EXPR seeds_of_weeks "${SIMULATION_SEEDS} / 10")
add_test(NAME simulation_of_targets COMMAND simulation targets 1 ${seeds_of_weeks})
# They start first, or the run would end with one core idle.
set_tests_properties(simulation simulation_of_targets PROPERTIES COST 100)

if(DISPLAY2MQTT_SANITIZE MATCHES "fuzzer")
  add_executable(fuzzer fuzz/fuzzer.cpp fuzz/targets.cpp fuzz/bacnet_target.cpp fuzz/schedule_targets.cpp
                        fuzz/transcript_target.cpp)
  target_link_libraries(fuzzer PRIVATE harness)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
  return()
endif()

add_library(slow_resolver MODULE end_to_end/slow_resolver.cpp)
add_executable(bare_poller benchmarks/bare_poller.cpp)
target_include_directories(bare_poller PRIVATE ${PROJECT_SOURCE_DIR})
add_executable(scene_floor benchmarks/scene_floor.cpp)
target_link_libraries(scene_floor PRIVATE harness)

set(sources)
foreach(folder support model drivers config topics bridge fuzz end_to_end)
  sources_of(${folder})
endforeach()
add_executable(all_tests ${sources})
add_dependencies(all_tests display2mqtt slow_resolver)
target_link_libraries(all_tests PRIVATE harness Catch2::Catch2WithMain)
target_compile_definitions(
  all_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" PROGRAM="$<TARGET_FILE:display2mqtt>"
                    SLOW_RESOLVER="$<TARGET_FILE:slow_resolver>")
target_precompile_headers(all_tests PRIVATE ${common_headers} <nlohmann/json.hpp> <spdlog/spdlog.h> support/catch.hpp)
# Optimising the tests themselves would cost more time than it saves.
target_compile_options(all_tests PRIVATE -O0)

# Sanitizers slow a test down twentyfold, so those that are long anyway are left to the plain build.
if(DISPLAY2MQTT_SANITIZE)
  set(selection TEST_SPEC ~[long])
endif()
set(leak_options suppressions=${CMAKE_CURRENT_SOURCE_DIR}/end_to_end/lsan-suppressions:print_suppressions=0)

# Each case is a test of its own, so that those that wait for real programs run side by side.
include(Catch)
catch_discover_tests(all_tests ${selection} EXTRA_ARGS --warn NoAssertions
                     PROPERTIES TIMEOUT 900 ENVIRONMENT LSAN_OPTIONS=${leak_options})
