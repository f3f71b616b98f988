cmake_minimum_required(VERSION 3.18)
if(CMAKE_HOST_WIN32) # before the search for a compiler, which would fail less clearly
  message(FATAL_ERROR "oofsg does not run on Windows itself. Install it in WSL, the Windows "
                      "Subsystem for Linux: run `wsl --install`, and then pip inside it.")
endif()
project(oofsg LANGUAGES CXX)

option(OOFSG_WERROR "Treat warnings as errors" OFF)
option(OOFSG_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

# Reading the standard headers once for many files more than halves the build.
option(CMAKE_UNITY_BUILD "Compile many files as one" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
             ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS oofsg/kernel/*.cpp)
file(GLOB bindings CONFIGURE_DEPENDS oofsg/kernel/bind/*.cpp)
list(REMOVE_ITEM sources ${bindings})
set(unity ${CMAKE_UNITY_BUILD})
if(nanobind_VERSION VERSION_LESS 3) # its own sources may not compile as one
  set(CMAKE_UNITY_BUILD OFF)
endif()
# The loops are a target of their own, because only they repay the optimiser's full time. They are
# linked first, so that an inline function which both targets use is taken from them.
add_library(loops OBJECT ${sources})
set_target_properties(loops PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_options(loops PRIVATE -fno-stack-protector)
nanobind_add_module(_kernel STABLE_ABI NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS
                    $<TARGET_OBJECTS:loops> ${bindings})
target_compile_options(_kernel PRIVATE $<$<CONFIG:Release>:-O1>)

foreach(target loops _kernel)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${unity})
  target_include_directories(${target} PRIVATE oofsg/kernel)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow)
  if(OOFSG_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(OOFSG_SANITIZE)
    target_compile_options(${target} PRIVATE -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  endif()
endforeach()
if(OOFSG_SANITIZE)
  target_link_options(_kernel PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _kernel LIBRARY DESTINATION oofsg)
