/* /values */
#include "daemon/base/memory.h"
#include "daemon/net/api/body.h"
#include "daemon/net/api/routes.h"

static const struct value *find_value(struct api_call *call)
{
	const struct values *values = sign_values(call->sign);
	const struct value *value = values_find(values, call->name);

	if (!value) {
		json_t *names = json_array();

		for (size_t i = 0; i < values->count; i++)
			json_array_append_new(names, json_string(values->all[i]->name));
		call_fail_not_found(call, "value", names);
	}
	return value;
}

bool values_get(struct api_call *call)
{
	const struct values *values = sign_values(call->sign);
	json_t *list = json_array();

	for (size_t i = 0; i < values->count; i++)
		json_array_append_new(list, value_describe(values->all[i]));
	return call_answer(call, list);
}

bool value_get(struct api_call *call)
{
	const struct value *value = find_value(call);

	return value && call_answer(call, value_describe(value));
}

/* The caller frees it. NULL once @fields has failed. */
static char *read_text(struct fields *fields)
{
	const json_t *value = fields_value(fields, "value");

	if (json_is_string(value))
		return memory_copy_text(json_string_value(value));
	if (json_is_number(value))
		return memory_format("%.*g", JSON_DIGITS, json_number_value(value));
	if (json_is_boolean(value))
		return json_to_text(value);
	if (value)
		fields_reject(fields, "value", "a number or a text");
	else
		fields_fail(fields, "value", "is required; send a number or a text as the body");
	return NULL;
}

bool value_put(struct api_call *call)
{
	struct reading reading = { 0 };
	struct fields fields;
	bool is_bare = false;

	if (!body_read_value(call, &is_bare) || !call_begin_fields(call, &fields))
		return false;

	char *text = read_text(&fields);

	reading.text = text;
	reading.is_number = is_bare || !json_is_string(json_object_get(call->body, "value"));
	fields_ttl(&fields, &reading.ttl);
	/* This is only in answers. It is passed over, so that an answer can be sent back. */
	if (fields_has(&fields, "name"))
		fields_value(&fields, "name");

	bool valid = fields_end(&fields) &&
		     sign_set_value(call->sign, call->name, &reading, &call->problem);

	free(text);
	return valid && value_get(call);
}

bool value_delete(struct api_call *call)
{
	if (!find_value(call))
		return false;
	sign_remove_value(call->sign, call->name);
	return call_answer_nothing(call);
}

bool values_delete(struct api_call *call)
{
	sign_clear_values(call->sign);
	return call_answer_nothing(call);
}
