/* Signals as a descriptor to poll, so that a command can tidy up before it obeys them. */
#pragma once

/*
 * Blocks SIGINT, SIGTERM, SIGHUP, SIGQUIT and @others, except those that are ignored, and returns a
 * signalfd for them, or -1. @others ends with 0, or is NULL.
 */
int signals_open(const int *others);
/* The next signal, or 0. */
int signals_take(int descriptor);
/*
 * Lets signal @number take its default action, so that the shell sees it. If that only stops the
 * process, this returns when it continues.
 */
void signals_obey(int number);
