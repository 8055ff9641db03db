/* Signals as a descriptor to poll, so that a command can tidy up before it obeys them. */
#pragma once

/* Holds back those that end a process and are not ignored, and @others, which ends with 0. */
int signals_open(const int *others);
/* The next signal, or 0. */
int signals_take(int descriptor);
/* Does what @number would have done, so that the shell sees it. Returns after a stop. */
void signals_obey(int number);
