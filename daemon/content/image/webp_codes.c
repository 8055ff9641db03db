#include "daemon/content/image/webp_codes.h"

/* The symbols in which a code's lengths are written. Those below these are lengths themselves. */
enum {
	REPEAT_LATEST = 16,
	FEW_ZEROES,
	MANY_ZEROES,
	LENGTH_SYMBOLS,
};

unsigned webp_read_bits(struct webp_bits *bits, unsigned count)
{
	unsigned number = 0;

	bits->failed |= bits->position + count > 8 * bits->length;
	for (unsigned i = 0; i < count && !bits->failed; i++, bits->position++)
		number |= (bits->bytes[bits->position / 8] >> bits->position % 8 & 1U) << i;
	return number;
}

unsigned webp_read_symbol(struct webp_bits *bits, const struct webp_code *code)
{
	unsigned shorter = 0, rank = 0; /* among the codes of the length so far */

	if (code->symbol_count == 1)
		return code->symbols[0];
	for (int length = 1; length <= WEBP_MAX_CODE_BITS; length++) {
		rank = 2 * rank + webp_read_bits(bits, 1);
		if (rank < code->counts[length])
			return code->symbols[shorter + rank];
		rank -= code->counts[length];
		shorter += code->counts[length];
	}
	bits->failed = true;
	return 0;
}

static void make_code(struct webp_code *code, const uint8_t *lengths, unsigned alphabet)
{
	code->symbol_count = 0;
	for (int length = 1; length <= WEBP_MAX_CODE_BITS; length++) {
		unsigned shorter = code->symbol_count;

		for (unsigned symbol = 0; symbol < alphabet; symbol++)
			if (lengths[symbol] == length)
				code->symbols[code->symbol_count++] = (uint16_t)symbol;
		code->counts[length] = (uint16_t)(code->symbol_count - shorter);
	}
}

/* One or two symbols, given outright. */
static void read_simple_lengths(struct webp_bits *bits, uint8_t *lengths)
{
	bool has_second = webp_read_bits(bits, 1);

	lengths[webp_read_bits(bits, webp_read_bits(bits, 1) ? 8 : 1)] = 1;
	if (has_second)
		lengths[webp_read_bits(bits, 8)] = 1;
}

static void read_code_of_lengths(struct webp_bits *bits, struct webp_code *code)
{
	static const uint8_t order[LENGTH_SYMBOLS] = {
		FEW_ZEROES, MANY_ZEROES, 0,  1,  2,  3,  4,  5,  REPEAT_LATEST, 6, 7,
		8,          9,           10, 11, 12, 13, 14, 15,
	};
	uint8_t lengths[LENGTH_SYMBOLS] = { 0 };
	unsigned count = 4 + webp_read_bits(bits, 4);

	for (unsigned i = 0; i < count; i++)
		lengths[order[i]] = (uint8_t)webp_read_bits(bits, 3);
	make_code(code, lengths, LENGTH_SYMBOLS);
}

static void read_coded_lengths(struct webp_bits *bits, uint8_t *lengths, unsigned alphabet)
{
	struct webp_code code;
	unsigned left = alphabet, latest = 8;

	read_code_of_lengths(bits, &code);
	if (webp_read_bits(bits, 1))
		left = 2 + webp_read_bits(bits, 2 + 2 * webp_read_bits(bits, 3));
	for (unsigned filled = 0; filled < alphabet && left > 0 && !bits->failed; left--) {
		unsigned symbol = webp_read_symbol(bits, &code);

		if (symbol == MANY_ZEROES) {
			filled += 11 + webp_read_bits(bits, 7);
		} else if (symbol == FEW_ZEROES) {
			filled += 3 + webp_read_bits(bits, 3);
		} else if (symbol == REPEAT_LATEST) {
			for (unsigned i = 3 + webp_read_bits(bits, 2); i > 0 && filled < alphabet;
			     i--)
				lengths[filled++] = (uint8_t)latest;
		} else {
			lengths[filled++] = (uint8_t)symbol;
			latest = symbol ? symbol : latest;
		}
	}
}

void webp_read_code(struct webp_bits *bits, unsigned alphabet, struct webp_code *code)
{
	uint8_t lengths[WEBP_MAX_SYMBOLS] = { 0 };

	if (webp_read_bits(bits, 1))
		read_simple_lengths(bits, lengths);
	else
		read_coded_lengths(bits, lengths, alphabet);
	make_code(code, lengths, alphabet);
}
