AC_INIT([pdgrep], [0.1.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_SUBST([ARFLAGS], [cr])
AC_PROG_RANLIB

# These two make files that a release tarball already has.
AM_MISSING_PROG([RE2C], [re2c])
AC_ARG_VAR([CC_FOR_BUILD], [the C compiler for programs that run during the build])
AS_IF([test -z "$CC_FOR_BUILD"],
      [AS_IF([test "$cross_compiling" = yes], [CC_FOR_BUILD=cc], [CC_FOR_BUILD=$CC])])

AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([pthreads are needed])])
AC_CHECK_HEADERS([sys/platform/x86.h])
AC_CHECK_FUNCS([memrchr pthread_attr_setaffinity_np re_compile_pattern sched_getaffinity])
AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([dlopen is needed])])
AC_SEARCH_LIBS([iconv_open], [iconv], [], [AC_MSG_ERROR([iconv is needed])])

# PD_FEATURE(name, what it gives, a test that sets have_NAME)
features=
missing=
AC_DEFUN([PD_FEATURE], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $2])], [], [with_$1=check])
  have_$1=no
  AS_IF([test "$with_$1" != no], [$3])
  AS_IF([test "$have_$1" = yes],
        [AC_DEFINE(m4_toupper([HAVE_$1]), [1], [Define to have $2.])
         features="$features $1"],
        [test "$with_$1" = yes], [AC_MSG_ERROR([$1 was asked for, and cannot be found])],
        [missing="$missing $1"])
])

# PCRE2_MATCH_INVALID_UTF came with version 10.34.
AC_DEFUN([PD_FIND_PCRE2], [
  AC_MSG_CHECKING([for PCRE2 10.34 or later])
  saved_LIBS=$LIBS
  LIBS="-lpcre2-8 $LIBS"
  m4_define([PD_PCRE2_HEADER], [[
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
]])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([PD_PCRE2_HEADER], [[
    _Static_assert(PCRE2_MAJOR * 100 + PCRE2_MINOR >= 1034, "too old");
    pcre2_code_free(0);
  ]])], [have_pcre2=yes])
  AC_MSG_RESULT([$have_pcre2])
  AS_IF([test "$have_pcre2" = no],
        [AC_LINK_IFELSE([AC_LANG_PROGRAM([PD_PCRE2_HEADER], [pcre2_code_free(0);])],
                        [AC_MSG_WARN([the PCRE2 here is too old: -P needs version 10.34 or later])])])
  LIBS=$saved_LIBS
])
PD_FEATURE([pcre2], [-P], [PD_FIND_PCRE2])
AS_IF([test "$have_pcre2" = yes], [LIBS="-lpcre2-8 $LIBS"])

# PD_FIND_SONAME(library, function) sets pd_cv_soname_LIBRARY to the name that the loader knows the
# library by, or to "no". The name is read from a program that is linked but never run, so this
# works for a cross-compiler too.
AC_PROG_EGREP
AC_DEFUN([PD_FIND_SONAME], [
  AC_CACHE_CHECK([for the shared library of -l$1], [pd_cv_soname_$1], [
    saved_LIBS=$LIBS
    LIBS="-l$1 $LIBS"
    soname=
    AC_LINK_IFELSE([AC_LANG_CALL([], [$2])],
                   [[soname=$(tr -cs 'A-Za-z0-9_./@+-' '[\n*]' <conftest$EXEEXT |
                              $EGREP '(^|/)lib$1[.0-9]*[.](so[.0-9]*|dylib)$' | sed 1q)]])
    LIBS=$saved_LIBS
    pd_cv_soname_$1=${soname:-no}
  ])
])

# PD_LIBRARY(name, what it gives, header, library, function) is for a library that is loaded at run
# time. It defines NAME_SONAME, and does not add to LIBS.
each_library=
sonames=
AC_DEFUN([PD_LIBRARY], [
  PD_FEATURE([$1], [$2], [
    AC_CHECK_HEADER([$3], [
      PD_FIND_SONAME([$4], [$5])
      AS_IF([test "$pd_cv_soname_$4" != no], [
        have_$1=yes
        AC_DEFINE_UNQUOTED(m4_toupper([$1_SONAME]), ["$pd_cv_soname_$4"], [The file to load for $2.])
        each_library="$each_library EACH($1, m4_toupper([$1_SONAME]), \"$2\")"
        sonames="$sonames $pd_cv_soname_$4"
      ])
    ])
  ])
])
PD_LIBRARY([zlib], [gzip decompression], [zlib.h], [z], [inflate])
PD_LIBRARY([isal], [faster gzip decompression], [isa-l/igzip_lib.h], [isal], [isal_inflate])
PD_LIBRARY([zstd], [zstd decompression], [zstd.h], [zstd], [ZSTD_DCtx_setParameter])
PD_LIBRARY([xz], [xz and lzma decompression], [lzma.h], [lzma], [lzma_code])
PD_LIBRARY([bzip2], [bzip2 decompression], [bzlib.h], [bz2], [BZ2_bzDecompress])
PD_LIBRARY([lz4], [lz4 decompression], [lz4frame.h], [lz4], [LZ4F_decompress])
PD_LIBRARY([libarchive], [--archives and .Z and zip decompression], [archive.h], [archive],
           [archive_entry_is_data_encrypted])
PD_LIBRARY([utf8proc], [Unicode normalization], [utf8proc.h], [utf8proc], [utf8proc_decompose])
AC_DEFINE_UNQUOTED([EACH_LIBRARY(EACH)], [$each_library], [The libraries that are loaded at run time.])

# MPICH's and Open MPI's compiler wrappers both print their flags for -show. Only the include and
# library flags are taken, so that pdgrep-mpi is built by the same compiler as the rest.
AC_ARG_VAR([MPICC], [MPI's compiler wrapper (default: mpicc)])
AC_DEFUN([PD_FIND_MPI], [
  AC_MSG_CHECKING([for MPI])
  for flag in $(${MPICC:-mpicc} -show 2>/dev/null); do
    AS_CASE([$flag],
            [-I*], [MPI_CPPFLAGS="$MPI_CPPFLAGS -isystem $(echo "$flag" | cut -c3-)"],
            [-L* | -l* | -Wl,-rpath* | -Wl,/*], [MPI_LIBS="$MPI_LIBS $flag"])
  done
  saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $MPI_CPPFLAGS" LIBS="$MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <mpi.h>], [MPI_Finalize(); return MPI_COMM_TYPE_SHARED;])],
                 [have_mpi=yes])
  CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
  AC_MSG_RESULT([$have_mpi])
])
PD_FEATURE([mpi], [pdgrep-mpi], [PD_FIND_MPI])
AC_SUBST([MPI_CPPFLAGS])
AC_SUBST([MPI_LIBS])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

AC_DEFINE_UNQUOTED([FEATURES], ["$features"], [The optional features, each after a blank.])

# Without these flags, the speed of an inner loop depends on where the linker happens to put it. On
# a Zen 3, the same code for finding probes took a sixth longer at another address.
for flag in -falign-loops=32 -falign-jumps=32; do
  AC_MSG_CHECKING([whether $CC takes $flag])
  saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS -Werror $flag"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int declared;])],
                    [ALIGN_CFLAGS="$ALIGN_CFLAGS $flag"; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
  CFLAGS=$saved_CFLAGS
done
AC_SUBST([ALIGN_CFLAGS])

AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [make many warnings errors in src/])])
AS_IF([test "$enable_strict" = yes],
      [STRICT_CFLAGS="-Werror -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
-Wmissing-prototypes -Wundef -Wvla -Wwrite-strings -Wimplicit-fallthrough"])
AC_SUBST([STRICT_CFLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([built in:${features:- nothing optional}])
AC_MSG_NOTICE([left out:${missing:- nothing}])
AC_MSG_NOTICE([loaded at run time, so a package should depend on them:${sonames:- nothing}])
