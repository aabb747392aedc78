# `cmake --install` and `cpack -G DEB`.
option(TWOSTAGE_MIBS_LINK "Install a link named mibs to the executable" OFF)

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(shared ${CMAKE_INSTALL_DATADIR}/twostage)

install(TARGETS twostage)
install(DIRECTORY instances/ DESTINATION ${shared}/instances)
install(FILES docs/result.schema.json DESTINATION ${shared})
install(FILES ${packaging}/twostage.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME twostage)
install(FILES README.md CHANGELOG.md LICENSE ${packaging}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

install(CODE "include([[${packaging}/man_page.cmake]])
              write_man_page([[$<TARGET_FILE:twostage>]] ${PROJECT_VERSION} [[${PROJECT_BINARY_DIR}/twostage.1]])")
install(FILES ${PROJECT_BINARY_DIR}/twostage.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

if(TWOSTAGE_MIBS_LINK)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/links)
  file(CREATE_LINK twostage ${PROJECT_BINARY_DIR}/links/mibs SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/links/mibs TYPE BIN)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The twostage project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "exact solver for bilevel, stochastic and robust MILPs")
set(CPACK_PACKAGE_DESCRIPTION "Solves mixed integer bilevel, interdiction, pricing, stochastic and robust
problems to proven optimality. Reads MPS, LP, AUX and SMPS files, and scenario tables.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_PRE_BUILD_SCRIPTS ${packaging}/optional_mpi.cmake)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
include(CPack)
