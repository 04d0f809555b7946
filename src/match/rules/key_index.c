#include "match/rules/key_index.h"

#include "kernel/long_words.h"

#include <stdlib.h>

// Digits, hexadecimal digits and bases are few bytes. Letters are too common in any text.
#define MOST_FEW_BYTES 24
// A shorter gram would let too much through the bitmap of few bytes.
#define FEWEST_PLACES_FOR_BITMAP 3

// One spelling of a gram or a head.
struct spelled {
    uint64_t word;
    uint32_t owner;       // the shift of a gram, or the key of a head
    struct key_byte byte; // of a head's key
};

struct spellings {
    VECTOR_OF(struct spelled);
};

// What is collected for one pass.
struct pass_builder {
    struct key_index *index;
    const struct rule_set *set;
    enum simd simd;
    struct gram_shape shape;
    bool needs_squeezing;
    struct spellings grams; // empty for a stride of one, where the heads are the grams
    struct spellings heads;
};

// Adds each way to fill the open places of a word that starts at a shift of a path.
static void add_spellings(const struct programs *programs, const struct path *path, uint32_t shift,
                          uint64_t open, struct spelled spelled, struct spellings *list) {
    if (!open) {
        VECTOR_PUSH(list, spelled);
        return;
    }
    const unsigned place = bits_pop(&open);
    const struct byte_set bytes = path_bytes(programs, path, shift + place);
    const uint64_t others = spelled.word & ~((uint64_t)0xFF << 8 * place);
    for (size_t i = 0; i < COUNT_OF(bytes.words); i++) {
        for (uint64_t word = bytes.words[i]; word;) {
            spelled.word = others | (uint64_t)(i * 64 + bits_pop(&word)) << 8 * place;
            add_spellings(programs, path, shift, open, spelled, list);
        }
    }
}

// A dot has the value zero. So has a NUL, which the padding of a text could be taken for.
static bool is_whole(const struct rule_set *set, const struct keyed_point *keyed) {
    const struct branch *branch = &set->branches.items[keyed->branch];
    const struct step *step = &set->programs.steps.items[branch->first_step];
    if (branch->steps != 2 || step->kind != STEP_STRING || !branch->is_regular) {
        return false;
    }
    const bool is_within_key = keyed->point.offset <= WORD_BYTES &&
                               step->string.size - keyed->point.offset <= LONGEST_PATH;
    return is_within_key &&
           !memchr(set->programs.values.items + step->string.first, 0, step->string.size);
}

static struct key key_of(const struct rule_set *set, const struct keyed_point *keyed,
                         const struct path *path) {
    struct key key = {.values = {0, load_word(path->values), load_word(path->values + WORD_BYTES)},
                      .masks = {0, load_word(path->masks), load_word(path->masks + WORD_BYTES)},
                      .branch = keyed->branch,
                      .rule = set->branches.items[keyed->branch].rule & INT32_MAX,
                      .is_whole = is_whole(set, keyed),
                      .point = keyed->point};
    const size_t before = MIN(keyed->point.offset, WORD_BYTES);
    if (before > 0) {
        const struct programs *programs = &set->programs;
        const size_t start =
            programs->steps.items[keyed->point.step].string.first + keyed->point.offset - before;
        key.values[0] = load_word(programs->values.items + start) << 8 * (WORD_BYTES - before);
        key.masks[0] = load_word(programs->masks.items + start) << 8 * (WORD_BYTES - before);
    }
    return key;
}

// Whether each place of a key is one ASCII character, in any case.
static bool is_in_ascii(const struct key *key, const struct path *path, struct point point) {
    const bool knows_before =
        bits_count(key->masks[0] & IN_EVERY_BYTE(1)) == MIN(point.offset, WORD_BYTES);
    const uint64_t values = key->values[0] | key->values[1] | key->values[2];
    return knows_before && bits_count(path->known) == path->length &&
           !(values & IN_EVERY_BYTE(0x80));
}

// The byte furthest from the head is the least likely to come with it.
static struct key_byte byte_outside_head(const struct key *key, uint8_t head) {
    uint8_t values[KEY_WORDS * WORD_BYTES];
    uint8_t masks[KEY_WORDS * WORD_BYTES];
    for (size_t i = 0; i < KEY_WORDS; i++) {
        store_word(values + i * WORD_BYTES, key->values[i]);
        store_word(masks + i * WORD_BYTES, key->masks[i]);
    }
    const uint32_t known = places_with_masks(masks) | places_with_masks(masks + WORD_BYTES)
                                                          << WORD_BYTES;
    const uint32_t outside = known & ~((uint32_t)head << WORD_BYTES);
    if (!outside) {
        return (struct key_byte){0};
    }
    const int offset = outside >> WORD_BYTES ? 31 - __builtin_clz(outside) : __builtin_ctz(outside);
    return (struct key_byte){(uint8_t)offset, values[offset], masks[offset]};
}

static void add_keys(struct pass_builder *builder, const struct keyed_point *keyed,
                     size_t *capacity) {
    const struct programs *programs = &builder->set->programs;
    const struct gram_shape shape = builder->shape;
    struct key_index *index = builder->index;
    struct paths paths;
    paths_find(&paths, programs, keyed->point, gram_shape_reach(shape));
    if (index->key_count + paths.count > *capacity) {
        *capacity = 2 * *capacity + paths.count;
        index->keys =
            extend_cache_aligned(index->keys, index->key_count, *capacity, sizeof *index->keys);
    }
    for (size_t i = 0; i < paths.count; i++) {
        const struct path *path = &paths.each[i];
        const struct key key = key_of(builder->set, keyed, path);
        const struct spelled head = {load_word(path->values), (uint32_t)index->key_count,
                                     byte_outside_head(&key, gram_shape_head(shape))};
        index->keys[index->key_count++] = key;
        if (path->spelling == SPELLING_CHARACTERS) {
            builder->needs_squeezing = true;
            index->squeezes_only_cases &= is_in_ascii(&key, path, keyed->point);
        }
        add_spellings(programs, path, 0, gram_shape_head(shape) & ~path->known, head,
                      &builder->heads);
        for (uint32_t shift = 0; shift < shape.stride && shape.stride > 1; shift++) {
            const struct spelled gram = {.word = load_word(path->values + shift), .owner = shift};
            add_spellings(programs, path, shift, shape.places & ~(path->known >> shift), gram,
                          &builder->grams);
        }
    }
}

static void fill_tables(struct pass *pass, const struct pass_builder *builder) {
    const bool has_shifts = builder->shape.stride > 1;
    const struct spellings *grams = has_shifts ? &builder->grams : &builder->heads;
    gram_table_init(&pass->grams, builder->shape, builder->simd, grams->count,
                    builder->heads.count);
    for (size_t i = 0; i < grams->count; i++) {
        gram_table_add_gram(&pass->grams, grams->items[i].word,
                            has_shifts ? grams->items[i].owner : 0);
    }
    for (size_t i = 0; i < builder->heads.count; i++) {
        gram_table_add_head(&pass->grams, builder->heads.items[i].word);
    }
}

// A counting sort, which leaves each bucket in the order of the rules.
static void fill_buckets(struct pass *pass, const struct spellings *heads) {
    const unsigned bucket_bits = index_bits(2 * heads->count, 8, 24);
    const size_t buckets = (size_t)1 << bucket_bits;
    pass->bucket_shift = 64 - bucket_bits;
    pass->buckets = allocate_zeroed(buckets + 1, sizeof *pass->buckets);
    pass->entries = allocate_zeroed(heads->count + 1, sizeof *pass->entries); // see prefetch_keys
    for (size_t i = 0; i < heads->count; i++) {
        pass->buckets[gram_table_head_hash(&pass->grams, heads->items[i].word) >>
                      pass->bucket_shift]++;
    }
    for (size_t bucket = 1; bucket <= buckets; bucket++) {
        pass->buckets[bucket] += pass->buckets[bucket - 1];
    }
    for (size_t i = heads->count; i-- > 0;) {
        const uint64_t hash = gram_table_head_hash(&pass->grams, heads->items[i].word);
        pass->entries[--pass->buckets[hash >> pass->bucket_shift]] =
            (struct key_entry){heads->items[i].owner, head_check(hash), heads->items[i].byte};
    }
}

// Adds the bytes of the pass's grams to the few bytes, if they stay few. Returns whether they do.
static bool add_few_bytes(struct byte_set *few, const struct pass_builder *builder) {
    if (builder->shape.stride > 1 || bits_count(builder->shape.places) < FEWEST_PLACES_FOR_BITMAP) {
        return false;
    }
    struct byte_set all = *few;
    for (size_t i = 0; i < builder->heads.count; i++) {
        for (uint64_t places = builder->shape.places; places;) {
            bits_set(all.words,
                     (uint8_t)(builder->heads.items[i].word >> 8 * bits_pop(&places)) | CASE_BIT);
        }
    }
    const bool stays_few = byte_set_size(&all) <= MOST_FEW_BYTES;
    *few = stays_few ? all : *few;
    return stays_few;
}

static void make_probe(struct probes *probes, const struct byte_set *folded) {
    probes->count = 1;
    for (size_t byte = 0; byte < 256; byte++) {
        probes->each[0].buckets[byte] = bits_test(folded->words, byte | CASE_BIT);
    }
    probes_finish(probes);
}

static int compare_passes(const void *left, const void *right) {
    const struct pass *a = left;
    const struct pass *b = right;
    return (int)gram_shape_reach(b->grams.shape) - (int)gram_shape_reach(a->grams.shape);
}

void key_index_init(struct key_index *index, const struct rule_set *set,
                    const struct key_choice *choice, enum simd simd) {
    size_t capacity = choice->points.count + MOST_PATHS;
    *index = (struct key_index){.squeezes_only_cases = true,
                                .keys = allocate_aligned(capacity * sizeof *index->keys)};
    struct pass_builder builder = {.index = index, .set = set, .simd = simd};
    struct byte_set few_bytes = {{0}};
    for (size_t i = 0; i < choice->passes.count; i++) {
        const size_t first_key = index->key_count;
        builder.shape = choice->passes.each[i].gram;
        builder.needs_squeezing = false;
        builder.grams.count = 0;
        builder.heads.count = 0;
        for (size_t k = 0; k < choice->points.count; k++) {
            if (choice->points.items[k].pass == i) {
                add_keys(&builder, &choice->points.items[k], &capacity);
            }
        }
        if (builder.heads.count > 0) {
            struct pass *pass = &index->passes[index->pass_count++];
            pass->reads_squeezed = builder.needs_squeezing;
            pass->has_few_bytes = add_few_bytes(&few_bytes, &builder);
            pass->key_count = index->key_count - first_key;
            index->reads_squeezed |= builder.needs_squeezing;
            fill_tables(pass, &builder);
            fill_buckets(pass, &builder.heads);
        }
    }
    free(builder.grams.items);
    free(builder.heads.items);
    make_probe(&index->few_bytes, &few_bytes);
    const bool is_confined = set->in_characters.parsed.before != NODE_EMPTY; // by -w or -x
    if (is_confined && !set->has_unbounded && set->longest_bounded <= LONGEST_KEPT_WORD) {
        index->longest_word = set->longest_bounded;
        long_words_init_probe(&index->word_breaks);
    }
    qsort(index->passes, index->pass_count, sizeof *index->passes, compare_passes);
}

void key_index_free(struct key_index *index) {
    for (size_t i = 0; i < index->pass_count; i++) {
        gram_table_free(&index->passes[i].grams);
        free(index->passes[i].buckets);
        free(index->passes[i].entries);
    }
    free(index->keys);
}
