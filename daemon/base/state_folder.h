/* Where a daemon keeps its state and its tokens. */
#pragma once

/* The folder that StateDirectory= in the systemd unit gives. */
#define STATE_FOLDER_OF_SERVICE "/var/lib/ledmatrixd"

/* The state folder of a daemon that this user starts, as XDG defines it. The caller frees it. */
char *state_folder_of_user(void);
