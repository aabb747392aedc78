# A project of its own, since it needs clang and instruments every file. tests/fuzz/run builds it.
cmake_minimum_required(VERSION 3.22)
project(twostage_fuzz LANGUAGES CXX)

find_package(ZLIB REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(nlohmann_json REQUIRED)

set(CMAKE_CXX_STANDARD 20)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../.. ABSOLUTE)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/src/model/*.cpp ${root}/src/io/*.cpp)
list(FILTER sources EXCLUDE REGEX "/io/(plots/|results/(result_|report|value_))")
add_library(readers STATIC fuzz.cpp ${sources} ${root}/src/util/log.cpp ${root}/src/util/parallel.cpp
            ${root}/src/util/module.cpp ${root}/src/util/heap.cpp)
set_target_properties(readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(layer model io)
  set(group ${sources})
  list(FILTER group INCLUDE REGEX "^${root}/src/${layer}/")
  set_source_files_properties(${group} PROPERTIES UNITY_GROUP ${layer})
endforeach()
target_include_directories(readers PUBLIC ${root}/src)
target_compile_definitions(readers PUBLIC TWOSTAGE_MODULE_FOLDER="." TWOSTAGE_INSTANCES="${root}/instances")
target_link_libraries(readers PUBLIC fmt::fmt spdlog::spdlog ZLIB::ZLIB nlohmann_json::nlohmann_json)

foreach(reader mps lp aux tim sto csv sol)
  add_executable(${reader}_fuzzer ${reader}_fuzzer.cpp)
  target_link_libraries(${reader}_fuzzer PRIVATE readers)
endforeach()
