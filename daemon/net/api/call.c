#include "daemon/net/api/call.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/net/api/body.h"

uint8_t *call_take_bytes(struct api_call *call, const uint8_t **bytes, size_t length)
{
	struct api_request *request = &call->request;
	uint8_t *buffer = request->buffer && *bytes == request->body ? *request->buffer : NULL;

	if (buffer)
		*request->buffer = NULL;
	else
		*bytes = buffer = memory_copy(*bytes, length);
	return buffer;
}

void call_forget_request(struct api_call *call)
{
	budget_release(sign_budget(call->sign), call->kept_length);
	free(call->kept_body);
	free(call->kept_type);
	json_decref(call->body);
	call->body = NULL;
	call->kept_body = NULL;
	call->kept_type = NULL;
	call->kept_length = 0;
	call->request = (struct api_request){ .client = call->request.client };
}

bool call_keep_request(struct api_call *call)
{
	struct api_request *request = &call->request;

	if (request->buffer == &call->kept_body)
		return true;
	if (!budget_claim(sign_budget(call->sign), 0, request->length, &call->problem))
		return false;
	call->kept_length = request->length;
	call->kept_body = call_take_bytes(call, &request->body, request->length);
	request->buffer = &call->kept_body;
	request->content_type = call->kept_type = memory_copy_text(request->content_type);
	return true;
}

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

bool call_answer_png(struct api_call *call, uint8_t *rgb, int width, int height, int scale)
{
	call->work = reply_work_png(width, height, scale);
	return call_answer_bytes(call, "image/png", rgb,
				 (size_t)width * (size_t)height * PIXEL_RGB);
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
