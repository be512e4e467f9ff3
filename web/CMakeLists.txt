# Builds the front end's pages, and sets `web_pages` to them: none if it is left out.
set(web_pages "" PARENT_SCOPE)
if(NOT LOSSNET_WEB)
  return()
endif()

function(leave_out cause)
  if(NOT LOSSNET_WEB STREQUAL "AUTO")
    message(FATAL_ERROR "The front end cannot be built: ${cause}")
  endif()
  message(WARNING "The front end is left out, and the reports and the workbench with it: ${cause}")
endfunction()

find_program(NODE_EXECUTABLE NAMES node nodejs)
find_program(NPM_EXECUTABLE npm)
if(NOT NODE_EXECUTABLE OR NOT NPM_EXECUTABLE)
  leave_out("Node.js or npm is not installed")
  return()
endif()

# The packages are fetched here and not during the build, so that AUTO can do without them.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS package-lock.json)
set(installed ${CMAKE_CURRENT_SOURCE_DIR}/node_modules/.package-lock.json)
if(NOT ${installed} IS_NEWER_THAN ${CMAKE_CURRENT_SOURCE_DIR}/package-lock.json
   OR NOT EXISTS ${installed})
  message(NOTICE "lossnet: installing the front end's packages with npm")
  execute_process(
    COMMAND ${NPM_EXECUTABLE} ci --include=dev --ignore-scripts --no-audit --no-fund
            --fetch-retries=1
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    RESULT_VARIABLE failed OUTPUT_VARIABLE log ERROR_VARIABLE log)
  if(failed)
    leave_out("npm ci failed:\n${log}")
    return()
  endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*)
set(pages ${CMAKE_CURRENT_BINARY_DIR}/report.html ${CMAKE_CURRENT_BINARY_DIR}/workbench.html)
add_custom_command(
  OUTPUT ${pages}
  COMMAND ${NODE_EXECUTABLE} build.mjs ${CMAKE_CURRENT_BINARY_DIR}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${sources} build.mjs package-lock.json
  COMMENT "Bundling the front end"
  VERBATIM)
add_custom_target(lossnet_web DEPENDS ${pages})
set(web_pages ${pages} PARENT_SCOPE)
