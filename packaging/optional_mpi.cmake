# Keeps Open MPI out of the package's dependencies: only the module that mpirun needs is linked to it.
# dpkg-shlibdeps reads this file first, and CPack removes the folder once that has run.
file(WRITE ${CPACK_TEMPORARY_DIRECTORY}/debian/shlibs.local "libmpi 40 libc6\n")
