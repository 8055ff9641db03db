/* Where a daemon keeps its state and its tokens. */
#pragma once

/* What StateDirectory= in the systemd unit comes to. */
#define STATE_FOLDER_OF_SERVICE "/var/lib/ledmatrixd"

/* That of a daemon which this user starts, in the XDG state folder. The caller frees it. */
char *state_folder_of_user(void);
