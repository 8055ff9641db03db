#include "daemon/net/api/api.h"

#include <stdlib.h>

#include "daemon/show/storage/backup/backup.h"

static const char *title_of(enum problem_kind kind)
{
	switch (kind) {
	case PROBLEM_INVALID:
		return "Bad Request";
	case PROBLEM_UNAUTHORIZED:
		return "Unauthorized";
	case PROBLEM_FORBIDDEN:
		return "Forbidden";
	case PROBLEM_NOT_FOUND:
		return "Not Found";
	case PROBLEM_WRONG_METHOD:
		return "Method Not Allowed";
	case PROBLEM_CONFLICT:
		return "Conflict";
	case PROBLEM_TOO_LARGE:
		return "Content Too Large";
	case PROBLEM_UNSUPPORTED:
		return "Unsupported Media Type";
	case PROBLEM_UNAVAILABLE:
		return "Service Unavailable";
	case PROBLEM_STORAGE:
		return "Insufficient Storage";
	}
	return "Error";
}

void api_response_set_problem(struct api_response *response, const struct problem *problem)
{
	*response = (struct api_response){
		.status = (int)problem->kind,
		.content_type = "application/problem+json",
		.json = json_pack("{ss ss si so}", "type", "about:blank", "title",
				  title_of(problem->kind), "status", (int)problem->kind, "detail",
				  json_text_or_null(problem->detail)),
	};
}

void api_response_clear(struct api_response *response)
{
	json_decref(response->json);
	free(response->bytes);
	backup_close(response->backup);
	*response = (struct api_response){ 0 };
}
