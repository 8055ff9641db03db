#include "ctl/remote.h"

#include <errno.h>
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/state_folder.h"
#include "daemon/base/strings.h"

#define GIVE_TOKEN "give it with --token or LEDMATRIX_TOKEN"

/* What became of each token file. */
struct search {
	char findings[640];
	bool denied;
};

static int ask_status(struct remote *remote, struct reply *reply)
{
	json_decref(reply->body);
	return http_exchange(&remote->peer, &(struct request){ "GET", "/status" }, reply);
}

static bool wants_token(const struct reply *reply)
{
	return reply->status == PROBLEM_UNAUTHORIZED && *text_at(reply->body, "detail");
}

static int try_token_file(struct remote *remote, const char *folder, struct search *search,
			  struct reply *reply)
{
	char *path = memory_format("%s/token", folder), *text = NULL;
	size_t length;
	int error = file_read(path, TOKEN_FILE_SIZE, &text, &length);
	bool valid = !error && token_parse(text, length, remote->peer.token);
	const char *finding = valid ? "not this daemon's" : "holds no token";

	string_append(search->findings, sizeof(search->findings), "%s%s: %s",
		      *search->findings ? ", " : "", path, error ? strerror(error) : finding);
	search->denied |= error == EACCES;
	free(text);
	free(path);
	return valid ? ask_status(remote, reply) : EX_OK;
}

static int try_token_files(struct remote *remote, struct reply *reply)
{
	char *own = state_folder_of_user();
	struct search search = { 0 };
	int status = try_token_file(remote, own, &search, reply);

	free(own);
	if (status == EX_OK && wants_token(reply))
		status = try_token_file(remote, STATE_FOLDER_OF_SERVICE, &search, reply);
	if (status != EX_OK || !wants_token(reply))
		return status;
	return fail(EX_NOPERM, "%s needs a token (%s); %s" GIVE_TOKEN, remote->peer.address.url,
		    search.findings, search.denied ? "use sudo, or " : "");
}

/* Token files are tried only for a daemon on this machine, and only after it demands a token. */
static int find_token(struct remote *remote, struct reply *reply)
{
	const struct address *address = &remote->peer.address;

	if (*remote->peer.token)
		return fail(EX_NOPERM,
			    "%s refuses the token; the right one is in the file \"token\" in the "
			    "daemon's state folder, such as " STATE_FOLDER_OF_SERVICE,
			    address->url);
	if (address->loopback)
		return try_token_files(remote, reply);
	return fail(EX_NOPERM,
		    "%s needs a token; " GIVE_TOKEN ". `sudo ledmatrixctl url` on that machine "
		    "prints it",
		    address->url);
}

static int canvas_side(const json_t *status, const char *key)
{
	double side = number_at(json_object_get(status, "canvas"), key);

	return side >= 1 && side <= LIMIT_SIDE ? (int)side : 0;
}

static int take_status(struct remote *remote, struct reply *reply)
{
	remote->width = canvas_side(reply->body, "width");
	remote->height = canvas_side(reply->body, "height");
	if (remote->width && remote->height) {
		remote->status = json_incref(reply->body);
		return EX_OK;
	}
	/* Every daemon has this route, so it is the URL that is wrong. */
	if (reply->status == PROBLEM_NOT_FOUND)
		json_object_del(reply->body, "detail");
	return http_fail_reply(&remote->peer, reply);
}

int remote_open(struct remote *remote, const struct invocation *invocation)
{
	struct peer *peer = &remote->peer;
	struct reply reply = { 0 };
	int status = address_parse(&peer->address, invocation->url);
	const char *token = invocation->token ? invocation->token : peer->address.token;

	if (status != EX_OK)
		return status;
	if (token && !token_parse(token, strlen(token), peer->token))
		return fail(EX_USAGE,
			    "a token is one word of 1 to %d ASCII letters, digits or punctuation",
			    TOKEN_SIZE - 1);
	peer->timeout_ms = (long)(invocation->timeout_seconds * 1000);

	status = ask_status(remote, &reply);
	if (status == EX_OK && wants_token(&reply))
		status = find_token(remote, &reply);
	if (status == EX_OK)
		status = take_status(remote, &reply);
	json_decref(reply.body);
	return status;
}

void remote_close(struct remote *remote)
{
	address_clear(&remote->peer.address);
	json_decref(remote->status);
}

int remote_call(const struct remote *remote, const struct request *request, json_t **answer)
{
	struct reply reply;
	int status = http_exchange(&remote->peer, request, &reply);

	if (status == EX_OK && reply.status / 100 != 2) {
		if (request->reword)
			json_object_set_new(reply.body, "detail",
					    request->reword(text_at(reply.body, "detail")));
		status = http_fail_reply(&remote->peer, &reply);
	}
	*answer = reply.body;
	return status;
}
