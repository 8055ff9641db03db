#include "daemon/net/api/form.h"

#include <string.h>

#include "daemon/base/encoding.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/multipart.h"
#include "daemon/net/api/sniff.h"

struct form {
	json_t *fields; /* as url_add_to_form() leaves them */
	size_t field_bytes;
	struct part file; /* its length is 0 if there is none */
};

static bool check_size(size_t length, struct problem *problem)
{
	return length <= LIMIT_JSON_BYTES ||
	       problem_set(
		       problem, PROBLEM_TOO_LARGE,
		       "the form's fields have %zu bytes; the limit is %d KiB, so send an image "
		       "as a file",
		       length, LIMIT_JSON_BYTES >> 10);
}

static bool take_field(struct form *form, const struct part *part, struct problem *problem)
{
	form->field_bytes += part->length;
	if (!check_size(form->field_bytes, problem))
		return false;

	char *text = encoding_read_text(part->bytes, part->length,
					media_type_read(part->type).charset, problem);

	if (!text) {
		problem_locate(problem, "%.60s", part->name);
		return false;
	}

	bool has_name = *part->name && url_add_to_form(form->fields, part->name, text);

	free(text);
	return has_name ||
	       problem_set(problem, PROBLEM_INVALID, "a field of the form has no name in UTF-8");
}

/* Only the start of a long part is looked at, and that of an image may be all white. */
static bool is_field(const struct part *part)
{
	return !part->is_file && sniff_is_legible(part->bytes, part->length) &&
	       (part->length <= LIMIT_JSON_BYTES ||
		!image_is_recognised(part->bytes, part->length));
}

static bool take_part(struct form *form, const struct part *part, struct problem *problem)
{
	if (is_field(part))
		return take_field(form, part, problem);
	/* A browser sends an empty file where none was chosen. */
	if (part->length == 0)
		return true;
	if (form->file.length > 0)
		return problem_set(problem, PROBLEM_INVALID,
				   "the form has two files, \"%.60s\" and \"%.60s\"; send one",
				   form->file.name, part->name);
	form->file = *part;
	return true;
}

static bool read_parts(struct form *form, struct multipart *multipart, struct problem *problem)
{
	struct part part;

	for (size_t count = 0; !multipart_is_done(multipart); count++) {
		if (count == LIMIT_QUERY_KEYS)
			return problem_set(problem, PROBLEM_INVALID,
					   "the form has too many parts; the limit is %d",
					   LIMIT_QUERY_KEYS);
		if (!multipart_next(multipart, &part, problem) || !take_part(form, &part, problem))
			return false;
	}
	return true;
}

static bool read_pairs(struct form *form, const struct api_request *request, const char *charset,
		       struct problem *problem)
{
	size_t length = request->length;

	while (request->body[length - 1] == '\n' || request->body[length - 1] == '\r')
		length--;
	if (!check_size(length, problem))
		return false;

	size_t mark = encoding_mark_length(request->body, length);
	char *text =
		memory_format("%.*s", (int)(length - mark), (const char *)request->body + mark);
	bool valid = url_parse_form(form->fields, text + (*text == '?'), charset, problem);

	free(text);
	return valid;
}

/* Where a text can be shown, one that is declared as such is no form, whatever it says. */
static bool has_pairs(const struct api_call *call, enum media_kind declared)
{
	const struct api_request *request = &call->request;
	unsigned flags = call->route->flags;

	if (declared == MEDIA_JSON || !sniff_is_form(request->body, request->length))
		return false;
	if (flags & ROUTE_TAKES_VALUE)
		return declared == MEDIA_UNDECLARED &&
		       memmem(request->body, request->length, "value=", strlen("value="));
	return !(flags & ROUTE_TAKES_CONTENT) ||
	       (declared == MEDIA_UNDECLARED && !json_object_get(call->url.query, "format"));
}

/*
 * A browser sends the fields that were left blank too, and they say nothing. A blank text or value
 * does, unless there is a file.
 */
static void adopt(struct api_call *call, const struct form *form)
{
	const char *key;
	json_t *value;

	json_object_foreach(form->fields, key, value) {
		bool may_be_blank = !strcmp(key, "text") || !strcmp(key, "value");

		if (!json_is_null(value))
			json_object_set(call->url.query, key, value);
		else if (may_be_blank && form->file.length == 0)
			json_object_set_new(call->url.query, key, json_string(""));
	}
	call->has_form = true;
	/* Whoever takes the buffer over counts only the file against the budget. */
	if (call->request.length - form->file.length > BUDGET_TINY_BYTES)
		call->request.buffer = NULL;
	call->request.body = form->file.bytes;
	call->request.length = form->file.length;
	/* Clients call any file that they do not know a stream of bytes. */
	if (media_type_read(form->file.type).kind != MEDIA_BYTES)
		memcpy(call->file_type, form->file.type, sizeof(call->file_type));
	call->request.content_type = call->file_type;
}

bool form_unwrap(struct api_call *call, size_t *bytes)
{
	const struct api_request *request = &call->request;

	if (request->length == 0 ||
	    !(call->route->flags & (ROUTE_READS_QUERY | ROUTE_TAKES_CONTENT)))
		return true;

	struct media_type type = media_type_read(request->content_type);
	struct multipart multipart;
	bool has_parts =
		(type.kind == MEDIA_MULTIPART || type.kind == MEDIA_UNDECLARED) &&
		multipart_begin(&multipart, request->body, request->length, request->content_type);

	if (!has_parts && !has_pairs(call, type.kind))
		return true;

	struct form form = { json_object() };
	bool valid = has_parts ? read_parts(&form, &multipart, &call->problem)
			       : read_pairs(&form, request, type.charset, &call->problem);

	if (valid) {
		adopt(call, &form);
		*bytes += json_text_length(form.fields);
	}
	json_decref(form.fields);
	return valid;
}
