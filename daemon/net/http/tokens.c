#include "daemon/net/http/tokens.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/token.h"

enum {
	TOKEN_DIGITS = 48,
};

static bool fail(const char *action, const char *path, int error, struct problem *problem)
{
	return problem_set(problem, PROBLEM_STORAGE,
			   "cannot %s %s: %s; the tokens need a state folder that this user owns "
			   "(--state-dir)",
			   action, path, strerror(error));
}

static bool create_token(const char *path, struct problem *problem)
{
	char text[TOKEN_DIGITS + 1];
	const struct iovec pieces[] = { { text, TOKEN_DIGITS }, { "\n", 1 } };

	string_random_hex(text, TOKEN_DIGITS);

	int error = file_replace(path, pieces, ARRAY_LENGTH(pieces));
	if (error)
		return fail("write", path, error, problem);
	log_info("made a token in %s", path);
	return true;
}

static bool read_token(const char *path, char token[ACCESS_TOKEN_SIZE], struct problem *problem)
{
	size_t length;
	char *text;
	int error = file_read(path, TOKEN_FILE_SIZE, &text, &length);
	bool valid = !error && token_parse(text, length, token);

	free(text);
	if (error && error != EFBIG)
		return fail("read", path, error, problem);
	return valid ||
	       problem_set(problem, PROBLEM_INVALID,
			   "%s must hold one word of 1 to %d ASCII letters, digits or punctuation; "
			   "delete the file to have a new token made",
			   path, ACCESS_TOKEN_SIZE - 1);
}

static bool load_token(const char *folder, const char *name, char token[ACCESS_TOKEN_SIZE],
		       struct problem *problem)
{
	char *path = memory_format("%s/%s", folder, name);
	bool missing = access(path, F_OK) != 0 && errno == ENOENT;
	bool loaded = (!missing || create_token(path, problem)) && read_token(path, token, problem);

	free(path);
	return loaded;
}

bool tokens_load(struct access_tokens *tokens, const char *folder, struct problem *problem)
{
	if (!load_token(folder, "token", tokens->full, problem) ||
	    !load_token(folder, "token-view", tokens->view, problem))
		return false;
	return strcmp(tokens->full, tokens->view) != 0 ||
	       problem_set(problem, PROBLEM_INVALID,
			   "token and token-view in %s are the same, so viewers could change "
			   "things; delete one to have a new token made",
			   folder);
}
