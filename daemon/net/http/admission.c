#include "daemon/net/http/admission.h"

#include <stdio.h>
#include <string.h>

void admission_init(struct admission *admission, const struct access *access, bool from_loopback)
{
	*admission = (struct admission){ .at_opening = *access, .from_loopback = from_loopback };
	/* The lists belong to a configuration, which a reload frees. */
	json_incref((json_t *)access->hosts);
	json_incref((json_t *)access->origins);
	admission->with_tokens.needs_token = access->needs_token;
	admission->with_tokens.tokens = access->tokens;
}

void admission_clear(struct admission *admission)
{
	json_decref((json_t *)admission->at_opening.hosts);
	json_decref((json_t *)admission->at_opening.origins);
}

/* Cutting an overlong text short might make it valid, so it is kept as one that never is. */
static void keep(struct kept_header *header, const char *text)
{
	header->given = text;
	if (text)
		snprintf(header->text, sizeof(header->text), "%s",
			 strlen(text) < sizeof(header->text) ? text : " ");
}

static const char *text_of(const struct kept_header *header)
{
	return header->given ? header->text : NULL;
}

static bool refuse_as_outdated(struct admission *admission, struct problem *problem)
{
	admission->outdated = true;
	return problem_set(problem, problem->kind,
			   "this connection keeps the rules of access that it had before a reload; "
			   "open a new one");
}

bool admission_check_site(struct admission *admission, const struct access *access,
			  const struct credentials *credentials, struct problem *problem)
{
	if (!access_check_site(access, credentials->host, credentials->origin, problem))
		return false;
	if (!access_check_site(&admission->at_opening, credentials->host, credentials->origin,
			       problem))
		return refuse_as_outdated(admission, problem);
	keep(&admission->host, credentials->host);
	keep(&admission->origin, credentials->origin);
	return true;
}

bool admission_check_token(struct admission *admission, const struct access *access,
			   const struct credentials *credentials, bool *read_only,
			   struct problem *problem)
{
	if (!access_check_token(&admission->with_tokens, credentials->token, read_only, problem))
		return !access->needs_token && refuse_as_outdated(admission, problem);
	keep(&admission->token, credentials->token);
	admission->reached_api = true;
	admission->read_only = *read_only;
	return true;
}

bool admission_survives(struct admission *admission, const struct access *access,
			struct problem *problem)
{
	bool read_only = false;

	if (access->needs_token) {
		admission->with_tokens.needs_token = true;
		admission->with_tokens.tokens = access->tokens;
	}
	if (access->listens_on_loopback && !admission->at_opening.listens_on_loopback &&
	    !admission->from_loopback)
		return problem_set(problem, PROBLEM_FORBIDDEN,
				   "the daemon now listens only on its own machine");
	if (!access_check_site(access, text_of(&admission->host), text_of(&admission->origin),
			       problem))
		return false;
	if (admission->reached_api &&
	    !access_check_token(access, text_of(&admission->token), &read_only, problem))
		return false;
	return !read_only || admission->read_only ||
	       problem_set(problem, PROBLEM_FORBIDDEN, "this token now only reads");
}
