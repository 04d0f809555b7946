AM_CPPFLAGS = -I$(srcdir)/src -include config.h
BASE_CFLAGS = -std=c11 -pthread -Wall -Wextra
AM_CFLAGS = $(BASE_CFLAGS) $(STRICT_CFLAGS)

bin_PROGRAMS = pdgrep
pdgrep_SOURCES = src/cli/main.c
pdgrep_LDADD = libcli.a libpdgrep.a

if HAVE_MPI
bin_PROGRAMS += pdgrep-mpi
endif
pdgrep_mpi_SOURCES = \
	src/mpi/briefing.c src/mpi/briefing.h \
	src/mpi/cluster.c src/mpi/cluster.h \
	src/mpi/link.c src/mpi/link.h \
	src/mpi/main.c
pdgrep_mpi_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CPPFLAGS)
pdgrep_mpi_LDADD = libcli.a libpdgrep.a $(MPI_LIBS)

noinst_LIBRARIES = libcli.a libpdgrep.a
libcli_a_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/command.c src/cli/command.h \
	src/cli/draft.c src/cli/draft.h \
	src/cli/explain.c src/cli/explain.h \
	src/cli/fatal.c src/cli/fatal.h \
	src/cli/heap.c src/cli/heap.h \
	src/cli/help.c src/cli/help.h \
	src/cli/option_table.c src/cli/option_table.h \
	src/cli/patterns.c src/cli/patterns.h \
	src/cli/settings.c src/cli/settings.h \
	src/cli/signals.c src/cli/signals.h \
	src/cli/tuning_options.c src/cli/tuning_options.h \
	src/cli/values.c src/cli/values.h \
	src/cli/whole_file.c src/cli/whole_file.h

libpdgrep_a_SOURCES = \
	src/automata/alphabet.c src/automata/alphabet.h \
	src/automata/bit_nfa.c src/automata/bit_nfa.h \
	src/automata/decoder.c src/automata/decoder.h \
	src/automata/dfa.c src/automata/dfa.h \
	src/automata/emit.c src/automata/emit.h \
	src/automata/expand.c src/automata/expand.h \
	src/automata/factors.c src/automata/factors.h \
	src/automata/imax.c src/automata/imax.h \
	src/automata/lazy.c src/automata/lazy.h \
	src/automata/lookahead.c src/automata/lookahead.h \
	src/automata/minimize.c src/automata/minimize.h \
	src/automata/nfa.c src/automata/nfa.h \
	src/automata/shape.c src/automata/shape.h \
	src/automata/subset.c src/automata/subset.h \
	src/base/bits.h \
	src/base/bytes.c src/base/bytes.h \
	src/base/complain.c src/base/complain.h \
	src/base/cpus.c src/base/cpus.h \
	src/base/encoding.c src/base/encoding.h \
	src/base/interner.c src/base/interner.h \
	src/base/memory.c src/base/memory.h \
	src/base/message.h \
	src/base/system.c src/base/system.h \
	src/base/utf8.c src/base/utf8.h \
	src/base/vector.c src/base/vector.h \
	src/input/codec.c src/input/codec.h \
	src/input/decompress.c src/input/decompress.h \
	src/input/directory.c src/input/directory.h \
	src/input/fasta.c src/input/fasta.h \
	src/input/globs.c src/input/globs.h \
	src/input/mapping.c src/input/mapping.h \
	src/input/reader.c src/input/reader.h \
	src/input/signature.c src/input/signature.h \
	src/input/source.c src/input/source.h \
	src/input/transcode.c src/input/transcode.h \
	src/input/walk.c src/input/walk.h \
	src/kernel/classifier.c src/kernel/classifier.h \
	src/kernel/dispatch.c \
	src/kernel/grams.c src/kernel/grams.h \
	src/kernel/kernel.h \
	src/kernel/lanes_avx2.c \
	src/kernel/lanes_avx512.c \
	src/kernel/lanes_gather.c \
	src/kernel/lanes_neon.c \
	src/kernel/lanes_scalar.c \
	src/kernel/lanes_stride.c \
	src/kernel/neon.h \
	src/kernel/scan.h \
	src/kernel/scan_avx2.c \
	src/kernel/scan_avx512.c \
	src/kernel/scan_neon.c \
	src/kernel/scan_scalar.c \
	src/kernel/shuffle.c src/kernel/shuffle.h \
	src/kernel/stride_table.c src/kernel/stride_table.h \
	src/kernel/sieve.c src/kernel/sieve.h \
	src/kernel/simd.h \
	src/match/chain.c src/match/chain.h \
	src/match/filter.c src/match/filter.h \
	src/match/finder.c src/match/finder.h \
	src/match/gram_filter.c src/match/gram_filter.h \
	src/match/hits.h \
	src/match/libc_regex.c \
	src/match/library.h \
	src/match/line_machine.c src/match/line_machine.h \
	src/match/machine.c src/match/machine.h \
	src/match/matcher.c src/match/matcher.h \
	src/match/motif_finder.c src/match/motif_finder.h \
	src/match/motifs.c src/match/motifs.h \
	src/match/partition.c src/match/partition.h \
	src/match/pattern.c src/match/pattern.h \
	src/match/pcre.c \
	src/match/plan.c src/match/plan.h \
	src/match/probe_filter.c src/match/probe_filter.h \
	src/match/spans.c src/match/spans.h \
	src/match/speculate.c src/match/speculate.h \
	src/match/start_machine.c src/match/start_machine.h \
	src/match/stream.c src/match/stream.h \
	src/output/colors.c src/output/colors.h \
	src/output/printer.c src/output/printer.h \
	src/output/progress.c src/output/progress.h \
	src/output/sink.c src/output/sink.h \
	src/search/chief.c src/search/chief.h \
	src/search/crew.c src/search/crew.h \
	src/search/excerpt.c src/search/excerpt.h \
	src/search/file.c src/search/file.h \
	src/search/helper.c src/search/helper.h \
	src/search/hint.c src/search/hint.h \
	src/search/job.c src/search/job.h \
	src/search/line_printer.c src/search/line_printer.h \
	src/search/lines.c src/search/lines.h \
	src/search/member.c src/search/member.h \
	src/search/options.h \
	src/search/pipeline.c src/search/pipeline.h \
	src/search/range_map.c src/search/range_map.h \
	src/search/record_printer.c src/search/record_printer.h \
	src/search/records.c src/search/records.h \
	src/search/report.c src/search/report.h \
	src/search/seam.c src/search/seam.h \
	src/search/search.c src/search/search.h \
	src/search/selection.c src/search/selection.h \
	src/search/stats.c src/search/stats.h \
	src/search/tally.c src/search/tally.h \
	src/search/team.c src/search/team.h \
	src/search/thread_team.c src/search/thread_team.h \
	src/syntax/assertion.h \
	src/syntax/charset.c src/syntax/charset.h \
	src/syntax/classes.c src/syntax/classes.h \
	src/syntax/collation.c src/syntax/collation.h \
	src/syntax/grail.c \
	src/syntax/lexer.h \
	src/syntax/parser.c src/syntax/parser.h \
	src/syntax/perl.c \
	src/syntax/perl_class.c src/syntax/perl_class.h \
	src/syntax/posix.c \
	src/syntax/posix_bracket.c \
	src/syntax/prosite.c \
	src/syntax/prosite_file.c src/syntax/prosite_file.h \
	src/syntax/spelling.c src/syntax/spelling.h \
	src/syntax/syntax.c src/syntax/syntax.h \
	src/syntax/tree.c src/syntax/tree.h \
	src/syntax/unicode.h
libpdgrep_a_SOURCES += $(GENERATED)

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
EXTRA_PROGRAMS = tests/unit/run
tests_unit_run_SOURCES = \
	tests/unit/automata_test.c \
	tests/unit/base_test.c \
	tests/unit/kernel_test.c \
	tests/unit/lines_test.c \
	tests/unit/motif_test.c \
	tests/unit/naive.c \
	tests/unit/search_test.c \
	tests/unit/stream_test.c \
	tests/unit/support.c tests/unit/support.h
tests_unit_run_CFLAGS = $(BASE_CFLAGS)
tests_unit_run_LDADD = libpdgrep.a $(CMOCKA_LIBS)
CMOCKA_LIBS = -lcmocka
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST += tests/cli tests/fuzz tests/unit/cross tests/faults.c \
	tests/completions.py tests/differential.py tests/each_allocation.py tests/layers.py \
	tests/terminal.py

CHECKS = check-cli check-unit check-differential
BATS_FILES = $(srcdir)/tests/cli
UNIT_TESTS = *
DIFFERENTIAL_CASES = 1500

check-local: $(CHECKS)

check-unit: tests/unit/run
	tests/unit/run '$(UNIT_TESTS)'

check-cli: all
	find $(BATS_FILES) -name '*.bats' | sort | \
		PDGREP=$(abs_builddir)/pdgrep CC='$(CC)' xargs -P 2 -n 1 bats --tap

check-differential: all
	$(srcdir)/tests/differential.py ./pdgrep --cases $(DIFFERENTIAL_CASES)

# The installed program does its main job, away from the sources.
installcheck-local:
	cd / && test "$$(printf 'abc\nx\n' | '$(DESTDIR)$(bindir)/pdgrep' -E 'a*bc*')" = abc

# Benchmarks: see docs/performance.md.
EXTRA_PROGRAMS += bench/bare_read bench/hyperscan
bench_bare_read_LDADD = libpdgrep.a
bench_hyperscan_LDADD = -lhs
EXTRA_DIST += bench/workloads.toml bench/chart.py bench/compare.py bench/decompress.py \
	bench/inputs.py bench/limits.py bench/motifs.py bench/paper.py bench/timing.py

bench: pdgrep$(EXEEXT) bench/bare_read
	-$(MAKE) $(AM_MAKEFLAGS) bench/hyperscan
	$(srcdir)/bench/compare.py $(BENCH_FLAGS)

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

.PHONY: bench check-unit check-cli check-differential
