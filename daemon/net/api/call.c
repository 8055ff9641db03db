#include "daemon/net/api/call.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/net/api/body.h"

void call_keep_name(struct api_call *call, const char *name)
{
	char *copy = memory_copy_text(name);

	free(call->kept_name);
	call->name = call->kept_name = copy;
}

bool call_begin_fields(struct api_call *call, struct fields *fields)
{
	if (!body_read_keys(call))
		return false;
	fields_begin(fields, call->body, "", &call->problem);
	fields->query = call->url.query;
	return true;
}

bool call_answer(struct api_call *call, json_t *json)
{
	call->response = (struct api_response){ .status = 200,
						.content_type = "application/json",
						.json = memory_require(json) };
	return true;
}

bool call_answer_bytes(struct api_call *call, const char *content_type, uint8_t *bytes,
		       size_t length)
{
	call->response = (struct api_response){ .status = 200, .content_type = content_type };
	call->response.bytes = bytes;
	call->response.length = length;
	return true;
}

bool call_answer_nothing(struct api_call *call)
{
	call->response = (struct api_response){ .status = 204 };
	return true;
}

bool call_fail_not_found(struct api_call *call, const char *what, json_t *names)
{
	size_t count = json_array_size(names);
	char known[320] = "";

	for (size_t i = 0; i < count; i++)
		string_append(known, sizeof(known), "%s\"%s\"", string_list_separator(i, count),
			      json_string_value(json_array_get(names, i)));
	json_decref(names);
	return problem_set(&call->problem, PROBLEM_NOT_FOUND, "there is no %s \"%.80s\"; %s%s",
			   what, call->name, count ? "use " : "there are none", known);
}

bool call_check_remote_setup(struct api_call *call)
{
	return sign_config(call->sign)->remote_setup ||
	       problem_set(&call->problem, PROBLEM_FORBIDDEN,
			   "set-up over the network is off; put \"remote_setup\": true in the "
			   "configuration file, and reload");
}
