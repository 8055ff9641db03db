/* Finding how far a frame has to be dimmed to stay within the power limit. */
#pragma once

/* The mA that the frame draws at @share, from 0 to 1, of its brightness. */
typedef double power_draw_fn(void *context, double share);

/*
 * Returns 1 if the frame is within @limit_ma as it is. Otherwise returns a share at which it draws
 * a little less than the limit, or as near below as the LEDs' steps allow, and 0 if none does.
 * @guess is the last frame's share. It is kept if it is good enough, since a new share would change
 * every LED. The last call of @draw is at the share returned.
 */
double power_find_share(double limit_ma, double guess, power_draw_fn *draw, void *context);
