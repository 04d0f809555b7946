// Measures each cost of src/match/costs.h again, in the way that its comment there gives, and
// prints it beside the value in use. Each time is the least CPU time of several runs. A kernel or a
// scan that this CPU lacks is left out.
// usage: costs
#include "match/costs.h"
#include "base/system.h"
#include "base/thread.h"
#include "match/matcher.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define RUNS 25
#define CHUNK_SIZE (260 * KIB)
// Long enough that the branch predictor cannot learn where its candidates are.
#define LONG_TEXT_SIZE (8 * MIB)
#define CANDIDATE_SPACING 128
#define LISTED_WORDS 1000
// A pattern with no rare factor, and with no match in the texts here.
#define COMMON_PATTERN "[a-z]{3} [a-z]{13}"

void out_of_memory(void) {
    abort();
}

// Timing.

typedef void timed_function(void *self);

static double cpu_nanoseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double least_time_by(clockid_t clock, timed_function *run, void *self) {
    double least = COST_IMPOSSIBLE * 1e3;
    for (size_t i = 0; i < RUNS; i++) {
        const double started = cpu_nanoseconds(clock);
        run(self);
        const double elapsed = cpu_nanoseconds(clock) - started;
        least = MIN(least, elapsed);
    }
    return least;
}

static double least_time(timed_function *run, void *self) {
    return least_time_by(CLOCK_THREAD_CPUTIME_ID, run, self);
}

static void print_cost(const char *name, double value, double measured) {
    printf("%-32s %10.4g %10.4g %6.2f\n", name, value, measured, measured / value);
}

#define PRINT_COST(name, measured) print_cost(#name, (double)(name), measured)

// Texts, automata and patterns.

static size_t random_below(uint64_t *seed, size_t limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*seed >> 33) % limit;
}

// Adds a word of random letters: from a to z, or as many Cyrillic ones.
static void add_word(struct buffer *text, uint64_t *seed, size_t length, uint32_t first_letter) {
    for (size_t i = 0; i < length; i++) {
        uint8_t letter[UTF8_MAX_LENGTH];
        const uint32_t code = first_letter + (uint32_t)random_below(seed, 26);
        buffer_add(text, (struct bytes){letter, utf8_encode(code, letter)});
    }
}

// Whole lines of up to nine letters a word, and twelve words on average, in at most `size` bytes.
static struct buffer random_lines(size_t size, uint32_t first_letter) {
    struct buffer text = {0};
    uint64_t seed = 1;
    while (text.count < size) {
        add_word(&text, &seed, 1 + random_below(&seed, 9), first_letter);
        buffer_add_byte(&text, random_below(&seed, 12) == 0 ? '\n' : ' ');
    }
    text.count = bytes_after_last(buffer_bytes(&text), size, '\n');
    return text;
}

// The small letters take the classes in turn.
static struct dfa *random_dfa(uint32_t states, uint32_t classes) {
    struct dfa *dfa = dfa_new(states, classes);
    uint64_t seed = states;
    memset(dfa->class_of, 0, sizeof dfa->class_of);
    for (uint32_t letter = 0; letter < 26; letter++) {
        dfa->class_of['a' + letter] = (uint8_t)(letter * classes / 26);
    }
    for (size_t entry = 0; entry < (size_t)states * classes; entry++) {
        dfa->next[entry] = (uint32_t)random_below(&seed, states);
    }
    return dfa;
}

// A pattern for line search, with what searches for it.
struct searcher {
    struct pattern *pattern;
    struct plan plan;
    struct lazy *lazy;
    struct prefilter *prefilter; // or NULL
    struct bytes text;
    struct u32_list offsets;
};

// The prefilter is tuned to the text, and keeps its probes.
static void searcher_init(struct searcher *searcher, const char *source, struct bytes text) {
    const struct pattern_options options = {
        .syntax = {.dialect = DIALECT_EXTENDED, .encoding = ENCODING_UTF8},
        .goal = GOAL_CONTAINS,
        .terminator = '\n'};
    const struct bytes pattern = bytes_of(source);
    struct compile_report report = {0};
    *searcher = (struct searcher){.text = text};
    searcher->pattern = pattern_compile((struct pattern_list){&pattern, 1}, &options, &report);
    compile_report_free(&report);
    plan_init(&searcher->plan, searcher->pattern, &(struct tuning){.simd = simd_detect()});
    searcher->lazy = lazy_new(searcher->pattern->nfa, plan_memory(1));
    searcher->prefilter = prefilter_new(&searcher->plan, text);
    if (searcher->prefilter) {
        searcher->prefilter->has_every_probe = true;
    }
}

static void searcher_free(struct searcher *searcher) {
    free(searcher->offsets.items);
    prefilter_free(searcher->prefilter);
    lazy_free(searcher->lazy);
    plan_free(&searcher->plan);
    pattern_free(searcher->pattern);
}

// Kernels.

struct kernel_run {
    struct prepared_dfa *prepared;
    struct bytes text;
};

static void run_lanes(void *self) {
    const struct kernel_run *run = self;
    struct lanes lanes = {.text = run->text.data,
                          .length = prepared_dfa_lane_length(run->prepared, run->text.size)};
    run->prepared->kernel->run(&run->prepared->table, &lanes);
}

static void run_all_states(void *self) {
    const struct kernel_run *run = self;
    uint8_t final[MOST_SHUFFLED_STATES];
    run->prepared->kernel->run_all(&run->prepared->table, run->text, final);
}

// Nanoseconds a byte.
static double time_kernel(timed_function *function, const struct kernel *kernel, uint32_t states,
                          uint32_t classes, struct bytes text) {
    struct dfa *dfa = random_dfa(states, classes);
    struct kernel_run run = {prepared_dfa_new(dfa, states, priced_kernel_of(kernel)), text};
    const double time = least_time(function, &run);
    prepared_dfa_free(run.prepared);
    return time / (double)text.size;
}

static void measure_scalar_kernels(struct bytes text) {
    const double small = time_kernel(run_lanes, &interleaved_kernel, 64, 16, text);
    const double medium = time_kernel(run_lanes, &interleaved_kernel, 4096, 16, text);
    const double large = time_kernel(run_lanes, &interleaved_kernel, 32768, 16, text);
    PRINT_COST(COST_OF_SEQUENTIAL, time_kernel(run_lanes, &sequential_kernel, 64, 16, text));
    PRINT_COST(COST_OF_INTERLEAVED, small);
    PRINT_COST(MEDIUM_TABLE_SURCHARGE, (medium - small) / small);
    PRINT_COST(LARGE_TABLE_SURCHARGE, (large - medium) / small);
}

#ifdef __x86_64__

static void measure_stride_kernel(struct bytes text) {
    // The first table has a stride of four, and the other two a stride of two.
    const double by_four = time_kernel(run_lanes, &stride_kernel, 4, 4, text);
    const double by_two = time_kernel(run_lanes, &stride_kernel, 300, 4, text);
    const double more_classes = time_kernel(run_lanes, &stride_kernel, 16, 16, text);
    const double lookup = (by_two - by_four) / (1.0 / 2 - 1.0 / 4);
    const double class = (more_classes - by_two) / (16 - 4);
    PRINT_COST(COST_OF_STRIDE, by_four - 4 * class - lookup / 4);
    PRINT_COST(COST_OF_STRIDE_CLASS, class);
    PRINT_COST(COST_OF_STRIDE_LOOKUP, lookup);
    PRINT_COST(COST_OF_ALL_BY_STRIDE, time_kernel(run_all_states, &stride_kernel, 4, 4, text));
}

struct bit_run {
    struct bit_table table;
    struct bit_lanes lanes;
};

static void run_bit_lanes(void *self) {
    struct bit_run *run = self;
    bit_lanes_run(&run->table, &run->lanes, SIMD_AVX2);
}

// No branch depends on what the table holds, so it is left empty.
static double time_bit_lanes(size_t jumps, struct bytes text) {
    const size_t length = text.size / BIT_LANES;
    struct bit_run run = {.table = {.words = 1, .jump_count = jumps}, .lanes.length = length};
    uint8_t *marks = allocate(bits_words(length), WORD_BYTES);
    for (size_t lane = 0; lane < BIT_LANES; lane++) {
        run.lanes.texts[lane] = text.data + lane * length;
        run.lanes.marks[lane] = marks;
    }
    const double nanoseconds = least_time(run_bit_lanes, &run);
    free(marks);
    return nanoseconds / (double)text.size;
}

static void measure_avx2_kernels(struct bytes text) {
    PRINT_COST(COST_OF_COLUMNS, time_kernel(run_lanes, &columns_kernel, 64, 16, text));
    const double no_jumps = time_bit_lanes(0, text);
    PRINT_COST(COST_OF_BIT_LANES_WORD, no_jumps);
    PRINT_COST(COST_OF_BIT_LANES_JUMP, (time_bit_lanes(8, text) - no_jumps) / 8);
    PRINT_COST(COST_OF_SMALL_GATHER, time_kernel(run_lanes, &gather_kernel, 16, 16, text));
    PRINT_COST(COST_OF_LARGE_GATHER, time_kernel(run_lanes, &gather_kernel, 4096, 16, text));
    measure_stride_kernel(text);
    const struct kernel *kernel = &shuffle_avx2_kernel;
    const double of_16 = time_kernel(run_lanes, kernel, 4, 4, text);
    const double of_256 = time_kernel(run_lanes, kernel, 64, 4, text);
    const double transition = (of_256 - of_16) / (256 - 16);
    PRINT_COST(COST_OF_SHUFFLE_AVX2, of_16 - 16 * transition);
    PRINT_COST(COST_OF_SHUFFLE_AVX2_TRANSITION, transition);
    PRINT_COST(COST_OF_ALL_BY_SHUFFLE_AVX2, time_kernel(run_all_states, kernel, 16, 16, text));
}

static void measure_avx512_kernel(struct bytes text) {
    const struct kernel *kernel = &shuffle_avx512_kernel;
    const double one_bank = time_kernel(run_lanes, kernel, 16, 16, text);
    const double many_banks = time_kernel(run_lanes, kernel, 256, 16, text);
    const double bank = (many_banks - one_bank) / (kernel->fit(256, 16).banks - 1);
    PRINT_COST(COST_OF_SHUFFLE_AVX512, one_bank - bank);
    PRINT_COST(COST_OF_SHUFFLE_AVX512_BANK, bank);
    PRINT_COST(COST_OF_ALL_BY_SHUFFLE_AVX512, time_kernel(run_all_states, kernel, 128, 16, text));
}

#endif

#ifdef USES_NEON

static void measure_neon_kernel(struct bytes text) {
    const struct kernel *kernel = &shuffle_neon_kernel;
    const double one_bank = time_kernel(run_lanes, kernel, 16, 4, text);
    const double many_banks = time_kernel(run_lanes, kernel, 64, 4, text);
    const double bank = (many_banks - one_bank) / (kernel->fit(64, 4).banks - 1);
    PRINT_COST(COST_OF_SHUFFLE_NEON, one_bank - bank);
    PRINT_COST(COST_OF_SHUFFLE_NEON_BANK, bank);
    PRINT_COST(COST_OF_ALL_BY_SHUFFLE_NEON, time_kernel(run_all_states, kernel, 16, 16, text));
}

#endif

static void measure_kernels(struct bytes text) {
    measure_scalar_kernels(text);
#ifdef __x86_64__
    if (simd_includes(simd_detect(), SIMD_AVX2)) {
        measure_avx2_kernels(text);
    }
    if (simd_includes(simd_detect(), SIMD_AVX512)) {
        measure_avx512_kernel(text);
    }
#endif
#ifdef USES_NEON
    measure_neon_kernel(text);
#endif
}

// The lazy DFA.

static void run_lazy_dfa(void *self) {
    const struct searcher *searcher = self;
    struct lazy *lazy = searcher->lazy;
    for (size_t at = 0; at < searcher->text.size;) {
        const size_t end = bytes_find(searcher->text, at, '\n') + 1;
        lazy_run(lazy, lazy_start(lazy, SIDE_EDGE), bytes_slice(searcher->text, at, end));
        at = end;
    }
}

// Nanoseconds a byte.
static double time_lazy_dfa(struct bytes text) {
    struct searcher searcher;
    searcher_init(&searcher, "\\w{3} \\w{13}", text);
    const double time = least_time(run_lazy_dfa, &searcher);
    searcher_free(&searcher);
    return time / (double)text.size;
}

static void measure_lazy_dfa(struct bytes text) {
    struct buffer cyrillic = random_lines(CHUNK_SIZE, 0x430);
    const double of_ascii = time_lazy_dfa(text);
    PRINT_COST(COST_OF_LAZY_DFA, of_ascii);
    PRINT_COST(LAZY_DECODING_MULTIPLIER, time_lazy_dfa(buffer_bytes(&cyrillic)) / of_ascii);
    free(cyrillic.items);
}

// Prefilters.

struct probe_scan {
    const struct scans *scans;
    struct probes probes;
    struct bytes text;
};

static void run_probe_scan(void *self) {
    const struct probe_scan *scan = self;
    size_t at = 0;
    scan->scans->find(&scan->probes, scan->text, &at);
}

// Nanoseconds a byte. Each probe passes two bytes that the text lacks, and that no one comparison
// can test for.
static double time_probe(enum simd simd, struct bytes text) {
    struct probe_scan scan = {.scans = scans_for(simd), .probes.count = 3, .text = text};
    for (uint32_t i = 0; i < scan.probes.count; i++) {
        scan.probes.each[i].offset = 2 * i;
        scan.probes.each[i].buckets['1'] = 1;
        scan.probes.each[i].buckets['2'] = 1;
    }
    probes_finish(&scan.probes);
    return least_time(run_probe_scan, &scan) / (double)text.size / (double)(scan.probes.count + 1);
}

static void measure_probes(struct bytes text) {
    PRINT_COST(COST_OF_SCALAR_PROBE, time_probe(SIMD_NONE, text));
    if (simd_includes(simd_detect(), SIMD_AVX2)) {
        PRINT_COST(COST_OF_AVX2_PROBE, time_probe(SIMD_AVX2, text));
    }
    if (simd_includes(simd_detect(), SIMD_AVX512)) {
        PRINT_COST(COST_OF_AVX512_PROBE, time_probe(SIMD_AVX512, text));
    }
    if (simd_includes(simd_detect(), SIMD_NEON)) {
        PRINT_COST(COST_OF_NEON_PROBE, time_probe(SIMD_NEON, text));
    }
}

static void run_prefilter(void *self) {
    struct searcher *searcher = self;
    searcher->offsets.count = 0;
    prefilter_run(searcher->prefilter, searcher->lazy, (struct block){searcher->text, true},
                  COST_IMPOSSIBLE, &searcher->offsets);
}

// The nanoseconds that each false candidate adds. Each is moved from its even place by less than
// `scatter` bytes.
static double time_false_candidate(size_t scatter) {
    static const char word[] = "#needle";
    struct buffer text = random_lines(LONG_TEXT_SIZE, 'a');
    struct searcher searcher;
    searcher_init(&searcher, word, buffer_bytes(&text));
    const double without = least_time(run_prefilter, &searcher);
    const struct probes *probes = &searcher.prefilter->probed.probes;
    const size_t count = (text.count - scatter - sizeof word) / CANDIDATE_SPACING;
    uint64_t seed = 2;
    for (size_t i = 0; i < count; i++) {
        uint8_t *candidate = text.items + i * CANDIDATE_SPACING + random_below(&seed, scatter);
        for (size_t probe = 0; probe < probes->count; probe++) {
            const uint32_t offset = probes->each[probe].offset;
            candidate[offset] = (uint8_t)word[offset];
        }
    }
    const double with = least_time(run_prefilter, &searcher);
    searcher_free(&searcher);
    free(text.items);
    return (with - without) / (double)count;
}

static void choose_probes(void *self) {
    const struct searcher *searcher = self;
    struct frequencies frequencies;
    frequencies_measure(&frequencies, searcher->text);
    probe_filter_init(&searcher->prefilter->probed, searcher->prefilter->factors, &frequencies,
                      searcher->plan.tuning.simd, 1);
}

static void list_line_ends(void *self) {
    struct searcher *searcher = self;
    searcher->offsets.count = 0;
    for (size_t at = 0; at < searcher->text.size; at++) {
        at = bytes_find(searcher->text, at, '\n');
        u32_push(&searcher->offsets, (uint32_t)at);
    }
}

static void measure_probe_filter(struct bytes text) {
    PRINT_COST(COST_OF_CANDIDATE, time_false_candidate(1));
    PRINT_COST(COST_OF_FALSE_CANDIDATE, time_false_candidate(8 * (size_t)CANDIDATE_SPACING));
    struct searcher searcher;
    searcher_init(&searcher, "speculation", text);
    PRINT_COST(COST_OF_CHOOSING_PROBES, least_time(choose_probes, &searcher));
    const double of_all_lines = least_time(list_line_ends, &searcher);
    PRINT_COST(COST_OF_LINE_END, of_all_lines / (double)searcher.offsets.count);
    searcher_free(&searcher);
}

// Returns how many factors were compared.
static size_t compare_at(const struct searcher *searcher, size_t position) {
    const struct prefilter *prefilter = searcher->prefilter;
    size_t compared = 0;
    hash_filter_confirms(&prefilter->hashed, prefilter->factors, searcher->text, position,
                         searcher->text.data + position, &compared);
    return compared;
}

static void compare_at_offsets(void *self) {
    const struct searcher *searcher = self;
    for (size_t i = 0; i < searcher->offsets.count; i++) {
        compare_at(searcher, searcher->offsets.items[i]);
    }
}

static void measure_hash_filter(struct bytes text) {
    struct buffer words = {0};
    uint64_t seed = 3;
    for (size_t i = 0; i < LISTED_WORDS; i++) {
        buffer_add(&words, bytes_of(i > 0 ? "|" : ""));
        add_word(&words, &seed, 8, 'a');
    }
    struct searcher searcher;
    searcher_init(&searcher, buffer_string(&words), text);
    const double looked_up = (double)text.size / searcher.prefilter->hashed.grams.stride;
    PRINT_COST(COST_OF_GRAM, least_time(run_prefilter, &searcher) / looked_up);

    size_t comparisons = 0;
    searcher.offsets.count = 0;
    for (size_t position = 0; position + GRAM_OVERHANG < text.size; position++) {
        const size_t compared = compare_at(&searcher, position);
        if (compared > 0) {
            u32_push(&searcher.offsets, (uint32_t)position);
            comparisons += compared;
        }
    }
    PRINT_COST(COST_OF_COMPARISON, least_time(compare_at_offsets, &searcher) / (double)comparisons);
    searcher_free(&searcher);
    free(words.items);
}

// Rule sets.

struct gram_search {
    struct gram_table table;
    struct bytes text;
    uint8_t *marks;
    struct u32_list found;
};

static void find_grams(void *self) {
    struct gram_search *search = self;
    gram_table_find(&search->table, scans_for(simd_detect()), search->text, search->marks,
                    &search->found);
}

static void measure_gram_table(struct bytes text) {
    text.size -= GRAM_TABLE_OVERHANG;
    struct gram_search search = {.text = text,
                                 .marks = allocate_zeroed(gram_marks_size(text.size), 1)};
    gram_table_init(&search.table, (struct gram_shape){UINT8_MAX, LONGEST_STRIDE}, simd_detect(),
                    LISTED_WORDS, LISTED_WORDS);
    const size_t lookups = text.size / LONGEST_STRIDE;
    const double of_lookups = least_time(find_grams, &search);
    PRINT_COST(COST_OF_LOOKUP, of_lookups / (double)lookups);

    // Grams of the text itself, which pass the first table, and have no heads.
    for (size_t i = 0; i < LISTED_WORDS; i++) {
        gram_table_add_gram(&search.table,
                            load_word(text.data + i * 25 * LONGEST_STRIDE + LONGEST_STRIDE - 1), 0);
    }
    size_t heads = 0;
    for (size_t i = 0; i < lookups; i++) {
        const uint64_t word = load_word(text.data + i * LONGEST_STRIDE + LONGEST_STRIDE - 1);
        heads += search.table.shifts[gram_hash(word, search.table.ignored_in_gram) >>
                                     search.table.gram_shift] != 0;
    }
    PRINT_COST(COST_OF_HEAD, (least_time(find_grams, &search) - of_lookups) / (double)heads);
    gram_table_free(&search.table);
    free(search.marks);
    free(search.found.items);
}

struct rule_search {
    struct matcher matcher;
    struct bytes text;
    struct u32_list line_ends;
};

static void find_lines_by_rules(void *self) {
    struct rule_search *search = self;
    matcher_find_lines(&search->matcher, (struct block){search->text, true}, &search->line_ends);
}

// Each rule is a word and then digits. The text gets the words, but has no digits.
static void measure_key(void) {
    enum {
        WORD = 16
    };
    struct buffer words = {0};
    struct buffer rules = {0};
    uint64_t seed = 4;
    for (size_t i = 0; i < LISTED_WORDS; i++) {
        add_word(&words, &seed, WORD, 'a');
        buffer_printf(&rules, "%s%.*s *[0-9]", i > 0 ? "|" : "", WORD,
                      (const char *)words.items + i * WORD);
    }
    const struct pattern_options options = {.syntax.dialect = DIALECT_EXTENDED,
                                            .goal = GOAL_CONTAINS,
                                            .terminator = '\n',
                                            .splitting = SPLIT_ALWAYS};
    const struct bytes source = buffer_bytes(&rules);
    struct compile_report report = {0};
    struct pattern *pattern = pattern_compile((struct pattern_list){&source, 1}, &options, &report);
    struct buffer text = random_lines(LONG_TEXT_SIZE, 'a');
    struct rule_search search = {.text = buffer_bytes(&text)};
    struct plan plan;
    plan_init(&plan, pattern, &(struct tuning){.simd = simd_detect()});
    matcher_init(&search.matcher, &plan, 1);
    matcher_expect(&search.matcher, RUNS * LONG_TEXT_SIZE);
    const double without_keys = least_time(find_lines_by_rules, &search);
    const size_t count = text.count / CANDIDATE_SPACING - 1;
    for (size_t i = 0; i < count; i++) {
        uint8_t *place =
            text.items + i * CANDIDATE_SPACING + random_below(&seed, CANDIDATE_SPACING - WORD);
        memcpy(place, words.items + random_below(&seed, LISTED_WORDS) * WORD, WORD);
    }
    PRINT_COST(COST_OF_KEY,
               (least_time(find_lines_by_rules, &search) - without_keys) / (double)count);
    matcher_free(&search.matcher);
    plan_free(&plan);
    pattern_free(pattern);
    compile_report_free(&report);
    free(search.line_ends.items);
    free(text.items);
    free(rules.items);
    free(words.items);
}

// Line search and threads.

struct line_worker {
    const struct plan *plan;
    int fd;
    size_t size; // of the file, which is one chunk
    uint8_t *chunk;
    struct line_finder finder;
    struct u32_list line_ends;
};

// The chunk is mapped, so that its pages are as fresh as a new worker's.
static uint8_t *map_chunk(size_t size) {
    void *chunk = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (chunk == MAP_FAILED) {
        out_of_memory();
    }
    return chunk;
}

static void search_chunk(void *self) {
    struct line_worker *worker = self;
    if (pread(worker->fd, worker->chunk, worker->size, 0) != (ssize_t)worker->size) {
        abort();
    }
    const struct bytes text = {worker->chunk, worker->size};
    const bool is_ascii = worker->plan->scans->census(text).is_ascii;
    line_finder_run(&worker->finder, (struct block){text, is_ascii}, &worker->line_ends);
}

static void search_fresh_chunk(void *self) {
    struct line_worker *worker = self;
    worker->chunk = map_chunk(worker->size);
    search_chunk(worker);
    munmap(worker->chunk, worker->size);
}

static void search_on_new_thread(void *self) {
    struct thread thread;
    if (!thread_start(&thread, 1, search_fresh_chunk, self)) {
        abort();
    }
    thread_join(&thread);
}

// Returns false if there is no temporary file to search.
static bool measure_line_search(struct bytes text) {
    FILE *file = tmpfile();
    if (!file) {
        return false;
    }
    if (write_fully(fileno(file), text) != 0) {
        (void)fclose(file);
        return false;
    }
    struct searcher searcher;
    searcher_init(&searcher, COMMON_PATTERN, text);
    struct line_worker worker = {.plan = &searcher.plan, .fd = fileno(file), .size = text.size};
    line_finder_init(&worker.finder, worker.plan, 1);
    line_finder_expect(&worker.finder, LONG_TEXT_SIZE);
    worker.chunk = map_chunk(worker.size);
    const double of_chunk = least_time(search_chunk, &worker);
    munmap(worker.chunk, worker.size);
    const double of_thread =
        least_time_by(CLOCK_PROCESS_CPUTIME_ID, search_on_new_thread, &worker) - of_chunk;
    const double of_byte = of_chunk / (double)text.size;
    PRINT_COST(COST_OF_LINE_SEARCH, of_byte);
    PRINT_COST(BYTES_PER_THREAD, of_thread / of_byte);
    line_finder_free(&worker.finder);
    free(worker.line_ends.items);
    searcher_free(&searcher);
    (void)fclose(file);
    return true;
}

int main(void) {
    struct buffer lines = random_lines(CHUNK_SIZE, 'a');
    const struct bytes text = buffer_bytes(&lines);
    printf("%-32s %10s %10s %6s\n", "cost", "costs.h", "measured", "ratio");
    measure_kernels(text);
    measure_lazy_dfa(text);
    measure_probes(text);
    measure_probe_filter(text);
    measure_hash_filter(text);
    measure_gram_table(text);
    measure_key();
    const bool is_complete = measure_line_search(text);
    if (!is_complete) {
        (void)fputs("costs: cannot write a temporary file\n", stderr);
    }
    free(lines.items);
    return is_complete ? EXIT_SUCCESS : EXIT_FAILURE;
}
