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
AC_SUBST([AR_FLAGS], [cr])
AC_PROG_RANLIB

# These two make files that a release tarball already has.
AM_MISSING_PROG([RE2C], [re2c])
AC_ARG_VAR([CC_FOR_BUILD], [the C compiler for programs that run during the build])
AS_IF([test -z "$CC_FOR_BUILD"],
      [AS_IF([test "$cross_compiling" = yes], [CC_FOR_BUILD=cc], [CC_FOR_BUILD=$CC])])

AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([pthreads are needed])])
AC_CHECK_HEADERS([sys/platform/x86.h])
AC_CHECK_FUNCS([memrchr pthread_attr_setaffinity_np re_compile_pattern sched_getaffinity])

# PD_FEATURE(name, header, library, function, what it gives)
features=
missing=
AC_DEFUN([PD_FEATURE], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $5])], [], [with_$1=check])
  have_$1=no
  AS_IF([test "$with_$1" != no],
        [AC_CHECK_HEADER([$2], [AC_CHECK_LIB([$3], [$4], [have_$1=yes])], [],
                         [#define PCRE2_CODE_UNIT_WIDTH 8])])
  AS_IF([test "$have_$1" = yes],
        [AC_DEFINE(m4_toupper([HAVE_$1]), [1], [Define to have $5.])
         LIBS="-l$3 $LIBS"
         features="$features $1"],
        [test "$with_$1" = yes], [AC_MSG_ERROR([$1 was asked for, and $2 or lib$3 is missing])],
        [missing="$missing $1"])
])
PD_FEATURE([pcre2], [pcre2.h], [pcre2-8], [pcre2_compile_8], [-P])
AC_DEFINE_UNQUOTED([FEATURES], ["$features"], [The optional features, each after a blank.])


AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [make many warnings errors in src/])])
AS_IF([test "$enable_strict" = yes],
      [STRICT_CFLAGS="-Werror -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
-Wmissing-prototypes -Wundef -Wvla -Wwrite-strings -Wimplicit-fallthrough"])
AC_SUBST([STRICT_CFLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([built in:${features:- nothing optional}])
AC_MSG_NOTICE([left out:${missing:- nothing}])
