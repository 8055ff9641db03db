#include "daemon/content/text/direction.h"

#include <fribidi.h>

#include "daemon/base/memory.h"

static void resolve_line(FriBidiChar *codes, FriBidiLevel *levels, int count,
			 FriBidiParType direction)
{
	FriBidiCharType *types = memory_new((size_t)count, sizeof(*types));
	FriBidiBracketType *brackets = memory_new((size_t)count, sizeof(*brackets));
	FriBidiArabicProp *joints = memory_new((size_t)count, sizeof(*joints));

	fribidi_get_bidi_types(codes, count, types);
	fribidi_get_bracket_types(codes, count, types, brackets);
	if (fribidi_get_par_embedding_levels_ex(types, brackets, count, &direction, levels)) {
		fribidi_get_joining_types(codes, count, joints);
		fribidi_join_arabic(types, count, levels, joints);
		fribidi_shape(FRIBIDI_FLAGS_DEFAULT | FRIBIDI_FLAGS_ARABIC, levels, count, joints,
			      codes);
	}
	free(joints);
	free(brackets);
	free(types);
}

static bool starts_right_to_left(const struct characters *characters)
{
	for (size_t i = 0; i < characters->count; i++) {
		FriBidiCharType type = fribidi_get_bidi_type(characters->codes[i]);

		if (FRIBIDI_IS_LETTER(type))
			return FRIBIDI_IS_RTL(type);
	}
	return false;
}

void direction_resolve(struct characters *characters)
{
	characters->is_right_to_left = starts_right_to_left(characters);

	/* A line with no letter of its own goes the way of the text. */
	FriBidiParType otherwise =
		characters->is_right_to_left ? FRIBIDI_PAR_WRTL : FRIBIDI_PAR_WLTR;

	for (size_t first = 0, end = 0; first < characters->count; first = ++end) {
		while (end < characters->count && characters->codes[end] != '\n')
			end++;
		if (end > first)
			resolve_line(characters->codes + first, characters->levels + first,
				     (int)(end - first), otherwise);
	}
}
