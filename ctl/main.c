#include <errno.h>
#include <string.h>

#include "ctl/arguments.h"
#include "ctl/help.h"

static int run(const struct invocation *invocation)
{
	struct command command = { invocation };
	int status = arguments_take(&command);

	curl_global_init(CURL_GLOBAL_DEFAULT);
	if (status == EX_OK)
		status = remote_open(&command.remote, invocation);
	if (status == EX_OK)
		status = invocation->type->run(&command);
	remote_close(&command.remote);
	arguments_clear(&command);
	curl_global_cleanup();
	return status;
}

/* `playlist help` asks for help, but `text help` shows that word. */
static bool asks_for_help(const struct invocation *invocation)
{
	const struct command_type *type = invocation->type;
	const char *word = invocation->words[0];

	return invocation->help || (type && word && strcasecmp(word, "help") == 0 &&
				    (type->word_kind == WORDS_VERBS || type->most_words == 0));
}

static int dispatch(const struct invocation *invocation)
{
	const struct command_type *type = invocation->type;

	if (type && !type->run) {
		help_print(invocation->words[0] ? catalog_find(invocation->words[0], NULL) : NULL);
	} else if (asks_for_help(invocation)) {
		help_print(type);
	} else if (invocation->version) {
		puts("ledmatrixctl " LEDMATRIX_VERSION);
	} else if (type) {
		return run(invocation);
	} else if (invocation->command) {
		return catalog_fail_unknown(invocation->command);
	} else {
		help_print_start();
		fflush(stdout);
		return fail(EX_USAGE, "give a command, such as status; --help lists them");
	}
	return EX_OK;
}

int main(int argc, char **argv)
{
	struct invocation invocation;
	int status = invocation_parse(&invocation, argc, argv);

	if (status == EX_OK)
		status = dispatch(&invocation);
	invocation_clear(&invocation);
	if (fflush(stdout) != 0 || ferror(stdout))
		return fail(EX_IOERR, "cannot write standard output: %s", strerror(errno));
	return status;
}
