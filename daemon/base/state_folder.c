#include "daemon/base/state_folder.h"

#include <pwd.h>
#include <unistd.h>

#include "daemon/base/memory.h"

char *state_folder_of_user(void)
{
	const char *xdg = getenv("XDG_STATE_HOME"), *home = getenv("HOME");

	if (xdg && *xdg == '/')
		return memory_format("%s/ledmatrixd", xdg);
	if (!home || !*home) {
		const struct passwd *user = getpwuid(getuid());

		home = user ? user->pw_dir : "";
	}
	return memory_format("%s/.local/state/ledmatrixd", home);
}
