AM_CPPFLAGS = -I$(srcdir)/src -include config.h
BASE_CFLAGS = -std=c11 -pthread -Wall -Wextra
AM_CFLAGS = $(BASE_CFLAGS) $(ALIGN_CFLAGS) $(STRICT_CFLAGS)

bin_PROGRAMS = pdgrep
pdgrep_SOURCES = src/cli/main.c
pdgrep_LDADD = libcli.a libpdgrep.a

if HAVE_MPI
bin_PROGRAMS += pdgrep-mpi
endif
include src/mpi/sources.am
pdgrep_mpi_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CPPFLAGS)
pdgrep_mpi_LDADD = libcli.a libpdgrep.a $(MPI_LIBS)

noinst_LIBRARIES = libcli.a libpdgrep.a
include src/cli/sources.am
libpdgrep_a_SOURCES = $(GENERATED)
include src/automata/sources.am
include src/base/sources.am
include src/input/sources.am
include src/kernel/sources.am
include src/match/sources.am
include src/output/sources.am
include src/search/sources.am
include src/syntax/sources.am

# Generated sources. They are not committed, but the tarball has them.
GENERATED = src/syntax/lexer.c src/syntax/unicode_data.c
MAINTAINERCLEANFILES = $(GENERATED)
EXTRA_DIST = src/syntax/lexer.re src/syntax/make_unicode.c

$(srcdir)/src/syntax/lexer.c: $(srcdir)/src/syntax/lexer.re
	$(AM_V_GEN)$(RE2C) -W --no-debug-info --no-generation-date -o $@ $(srcdir)/src/syntax/lexer.re

$(srcdir)/src/syntax/unicode_data.c: $(srcdir)/src/syntax/make_unicode.c $(srcdir)/src/syntax/unicode.h
	$(AM_V_GEN)$(CC_FOR_BUILD) -O2 -I$(srcdir)/src -o make_unicode $(srcdir)/src/syntax/make_unicode.c && \
	./make_unicode > $@.tmp && mv $@.tmp $@ && rm make_unicode

# Tests. Each part has a target of its own, so that `make -j check` runs them side by side.
# The unit tests and the differential test run a second build, which checks its invariants.
EXTRA_LIBRARIES = tests/libchecked.a
tests_libchecked_a_SOURCES = $(libcli_a_SOURCES) $(libpdgrep_a_SOURCES)
tests_libchecked_a_CPPFLAGS = $(AM_CPPFLAGS) -DCHECK_INVARIANTS
EXTRA_PROGRAMS = tests/pdgrep tests/unit/run
tests_pdgrep_SOURCES = $(pdgrep_SOURCES)
tests_pdgrep_CPPFLAGS = $(tests_libchecked_a_CPPFLAGS)
tests_pdgrep_LDADD = tests/libchecked.a
include tests/unit/sources.am
tests_unit_run_CFLAGS = $(BASE_CFLAGS)
tests_unit_run_LDADD = tests/libchecked.a $(CMOCKA_LIBS)
CMOCKA_LIBS = -lcmocka
CLEANFILES = $(EXTRA_PROGRAMS) $(EXTRA_LIBRARIES)
EXTRA_DIST += tests/cli tests/comparison tests/fuzz tests/unit/cross tests/faults.c \
	tests/checks.py tests/completions.py tests/decoders.py tests/differential.py tests/each_allocation.py \
	tests/each_rule.py tests/layers.py tests/log_scans.py tests/option_pairs.py tests/rank_options.py tests/sarif.py \
	tests/terminal.py

CHECKS = check-cli check-unit check-differential check-each-rule check-log-scans check-checks \
	check-decoders
BATS_FILES = $(srcdir)/tests/cli
UNIT_TESTS = *
DIFFERENTIAL_CASES = 1500

check-local: $(CHECKS)

check-unit: tests/unit/run
	tests/unit/run '$(UNIT_TESTS)'

check-cli: all
	files=$$(find $(BATS_FILES) /dev/null -name '*.bats') && test -n "$$files" && \
		echo "$$files" | sort | \
		PDGREP=$(abs_builddir)/pdgrep CC='$(CC)' xargs -P 2 -n 1 bats --tap

check-differential: tests/pdgrep
	$(srcdir)/tests/differential.py tests/pdgrep --self-check
	$(srcdir)/tests/differential.py tests/pdgrep --cases $(DIFFERENTIAL_CASES)

check-each-rule: tests/pdgrep
	$(srcdir)/tests/each_rule.py tests/pdgrep --cases 12

check-log-scans: tests/pdgrep
	$(srcdir)/tests/log_scans.py tests/pdgrep --cases 200

check-checks: tests/pdgrep
	$(srcdir)/tests/checks.py tests/pdgrep --cases 80

check-decoders: tests/pdgrep
	$(srcdir)/tests/decoders.py tests/pdgrep --cases 60

# The installed program does its main job, away from the sources.
installcheck-local:
	cd / && test "$$(printf 'abc\nx\n' | '$(DESTDIR)$(bindir)/pdgrep' -E 'a*bc*')" = abc

# Benchmarks: see docs/performance.md.
EXTRA_PROGRAMS += bench/bare_read bench/costs bench/hyperscan bench/hyperscan_rules
bench_bare_read_LDADD = libpdgrep.a
bench_costs_LDADD = libpdgrep.a
bench_hyperscan_LDADD = -lhs
bench_hyperscan_rules_LDADD = -lhs
EXTRA_DIST += bench/workloads.toml bench/chart.py bench/checks.py bench/cluster.py bench/compare.py \
	bench/decompress.py bench/inputs.py bench/limits.py bench/log_scans.py bench/motifs.py bench/paper.py \
	bench/rule_sets.py bench/sweep.py bench/timing.py

bench: pdgrep$(EXEEXT) bench/bare_read
	-$(MAKE) $(AM_MAKEFLAGS) bench/hyperscan bench/hyperscan_rules
	$(srcdir)/bench/compare.py $(BENCH_FLAGS)

bench-costs: bench/costs$(EXEEXT)
	bench/costs

# The manual, and completions.
dist_man_MANS = man/pdgrep.1
if HAVE_MPI
dist_man_MANS += man/pdgrep-mpi.1
endif
bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
dist_bashcompletion_DATA = completions/bash/pdgrep
dist_zshcompletion_DATA = completions/zsh/_pdgrep
dist_fishcompletion_DATA = completions/fish/pdgrep.fish
EXTRA_DIST += bootstrap docs

dist-hook:
	rm -rf $(distdir)/tests/comparison/__pycache__

.PHONY: bench bench-costs check-unit check-cli check-differential check-each-rule check-log-scans check-checks \
	check-decoders
