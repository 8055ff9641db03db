#include "daemon/transport/tokens.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/text.h"

enum {
	RANDOM_BYTES = 24,
	FILE_SIZE = 4096,
};

static bool fail(const char *action, const char *path, struct problem *problem)
{
	return problem_set(problem, PROBLEM_STORAGE,
			   "cannot %s %s: %s; the tokens need a state folder that this user owns "
			   "(--state-dir)",
			   action, path, strerror(errno));
}

static bool make_folders(const char *folder, struct problem *problem)
{
	char *path = memory_format("%s/", folder);
	bool made = true;

	for (char *end = strchr(path + 1, '/'); made && end; end = strchr(end + 1, '/')) {
		*end = '\0';
		made = mkdir(path, S_IRWXU) == 0 || errno == EEXIST || fail("make", path, problem);
		*end = '/';
	}
	free(path);
	return made;
}

static bool write_random_token(int file)
{
	unsigned char bytes[RANDOM_BYTES];
	char text[2 * RANDOM_BYTES + 1] = "";

	if (getentropy(bytes, sizeof(bytes)) != 0)
		return false;
	for (size_t i = 0; i < sizeof(bytes); i++)
		text_append(text, sizeof(text), "%02x", bytes[i]);
	return dprintf(file, "%s\n", text) > 0 && fsync(file) == 0;
}

/* The file gets its name only once it is whole, so a power cut cannot leave half a token. */
static bool create_token(const char *path, struct problem *problem)
{
	char *draft = memory_format("%s.XXXXXX", path);
	int file = mkostemp(draft, O_CLOEXEC); /* with mode 0600 */
	bool made = file >= 0 && write_random_token(file) && rename(draft, path) == 0;

	if (made)
		log_info("made a token in %s", path);
	else
		fail("write", path, problem);
	if (file >= 0 && !made)
		unlink(draft);
	if (file >= 0)
		close(file);
	free(draft);
	return made;
}

/* Takes the one word in @text. Editors add white space round it, and some a byte-order mark. */
static bool parse_token(const char *text, size_t length, char token[ACCESS_TOKEN_SIZE])
{
	static const char mark[] = "\xEF\xBB\xBF";
	static const char space[] = " \t\r\n";
	const char *word = text + (strncmp(text, mark, strlen(mark)) == 0 ? strlen(mark) : 0);
	size_t size = 0;

	word += strspn(word, space);
	while (isascii(word[size]) && isgraph((unsigned char)word[size]))
		size++;
	if (size == 0 || size >= ACCESS_TOKEN_SIZE ||
	    word + size + strspn(word + size, space) != text + length)
		return false;
	memset(token, 0, ACCESS_TOKEN_SIZE);
	memcpy(token, word, size);
	return true;
}

static bool read_token(const char *path, char token[ACCESS_TOKEN_SIZE], struct problem *problem)
{
	char text[FILE_SIZE] = "";
	int file = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length = file < 0 ? -1 : read(file, text, sizeof(text) - 1);

	if (length < 0)
		fail("read", path, problem);
	if (file >= 0)
		close(file);
	if (length < 0)
		return false;
	return parse_token(text, (size_t)length, token) ||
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
	bool loaded =
		(!missing || (make_folders(folder, problem) && create_token(path, problem))) &&
		read_token(path, token, problem);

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
