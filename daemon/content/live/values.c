#include "daemon/content/live/values.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/quantity.h"
#include "daemon/base/strings.h"
#include "daemon/content/text/characters.h"

static size_t index_of(const struct values *values, const char *name)
{
	size_t index = 0;

	while (index < values->count && strcmp(values->all[index]->name, name) != 0)
		index++;
	return index;
}

static void remove_at(struct values *values, size_t index)
{
	free(values->all[index]->text);
	free(values->all[index]);
	for (values->count--; index < values->count; index++)
		values->all[index] = values->all[index + 1];
	values->changes++;
}

void values_clear(struct values *values)
{
	while (values->count > 0)
		remove_at(values, values->count - 1);
}

const struct value *values_find(const struct values *values, const char *name)
{
	if (!values)
		return NULL;

	size_t index = index_of(values, name);

	return index < values->count ? values->all[index] : NULL;
}

/* A battery's "87%" is 87. */
static double number_in(const char *text)
{
	return quantity_read(text, strchr(text, '%') ? UNIT_PERCENT : UNIT_NONE).number;
}

static void remember(struct value *value)
{
	if (value->history_count == VALUE_HISTORY)
		memmove(value->history, value->history + 1,
			--value->history_count * sizeof(*value->history));
	value->history[value->history_count++] = value->number;
}

static bool check_reading(const struct values *values, const char *name,
			  const struct reading *reading, struct problem *problem)
{
	size_t length = characters_count(reading->text);

	if (!string_check_name(name, "value", problem))
		return false;
	if (length > LIMIT_VALUE_CHARACTERS)
		return problem_set(problem, PROBLEM_INVALID,
				   "value \"%s\" has %zu characters, and the limit is %d", name,
				   length, LIMIT_VALUE_CHARACTERS);
	return index_of(values, name) < LIMIT_VALUES ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "there is no room for value \"%s\": the limit is %d values; delete one",
			   name, LIMIT_VALUES);
}

bool values_set(struct values *values, const char *name, const struct reading *reading,
		struct moment now, struct problem *problem)
{
	if (!check_reading(values, name, reading, problem))
		return false;

	size_t index = index_of(values, name);

	if (index == values->count)
		values->all[values->count++] = memory_new(1, sizeof(struct value));

	struct value *value = values->all[index];

	snprintf(value->name, sizeof(value->name), "%s", name);
	free(value->text);
	value->text = memory_copy_text(reading->text);
	value->number = number_in(value->text);
	value->is_number = reading->is_number && !isnan(value->number);
	value->ttl = reading->ttl;
	value->expires_ms = moment_after_ttl(now, reading->ttl);
	if (!isnan(value->number))
		remember(value);
	values->changes++;
	return true;
}

void values_remove(struct values *values, const char *name)
{
	size_t index = index_of(values, name);

	if (index < values->count)
		remove_at(values, index);
}

uint64_t values_expire(struct values *values, struct moment now)
{
	uint64_t next_ms = MOMENT_NEVER;

	for (size_t i = values->count; i-- > 0;) {
		if (values->all[i]->expires_ms <= now.ms)
			remove_at(values, i);
		else
			next_ms = MIN(next_ms, values->all[i]->expires_ms);
	}
	return next_ms;
}

bool values_changed_since(const struct values *values, uint64_t *seen)
{
	if (!values || values->changes == *seen)
		return false;
	*seen = values->changes;
	return true;
}

json_t *value_describe(const struct value *value)
{
	json_t *shown = value->is_number ? json_loads(value->text, JSON_DECODE_ANY, NULL) : NULL;

	return json_pack("{ss so so}", "name", value->name, "value",
			 shown ? shown : json_string(value->text), "ttl",
			 value->ttl > 0 ? json_tidy_number(value->ttl) : json_null());
}
