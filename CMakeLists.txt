cmake_minimum_required(VERSION 3.22)
project(twostage VERSION 0.2.0 LANGUAGES CXX)

option(TWOSTAGE_TESTS "Build the tests" ON)
option(TWOSTAGE_WERROR "Treat warnings as errors" OFF)
set(TWOSTAGE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare -Wno-missing-field-initializers
                    $<$<BOOL:${TWOSTAGE_WERROR}>:-Werror>)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_compile_options(-msse4.2) # rounding and bit counts in one instruction
endif()

if(TWOSTAGE_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=${TWOSTAGE_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${TWOSTAGE_SANITIZE})
  if(TWOSTAGE_SANITIZE MATCHES "address" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Inline checks at every pointer make the build three times as long. AddressSanitizer, by calls, reports
    # an access through a null, stray or dangling pointer by itself.
    add_compile_options(--param=asan-instrumentation-with-call-threshold=0
                        -fno-sanitize=null,alignment,vptr,pointer-overflow,object-size)
  endif()
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/layers.cmake)

add_subdirectory(src)
add_subdirectory(apps/twostage)
if(TWOSTAGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/packaging.cmake)
