#include "ctl/reading.h"

#include <string.h>

#include "ctl/print.h"
#include "daemon/base/spelling.h"

bool word_is_among(const char *word, const char *words)
{
	while (*words) {
		size_t length = strcspn(words, " ");

		if (length == strlen(word) && strncasecmp(word, words, length) == 0)
			return true;
		words += length + (words[length] == ' ');
	}
	return false;
}

int reading_switch(const char *word)
{
	json_t *value = json_string(word);
	int state = spelling_read_switch(value);

	json_decref(value);
	return state;
}

int reading_option(const char *option, const char *text, enum unit unit, double most,
		   double *number)
{
	const double least = 0.01;
	struct quantity quantity = quantity_read(text, unit);

	*number = quantity.number;
	if (*number >= least && *number <= most)
		return EX_OK;
	if (*quantity.meanings)
		return fail(EX_USAGE, "%s: \"%.80s\" has two meanings: %s", option, text,
			    quantity.meanings);
	return fail(EX_USAGE, "%s must be a number from %g to %g%s, not \"%.80s\"", option, least,
		    most, quantity_hint(unit), text);
}
