#include "daemon/output/power.h"

#define NEAR_ENOUGH 0.93
#define AIM 0.97

enum {
	MAX_TRIES = 24,
};

double power_find_share(double limit_ma, double guess, power_draw_fn *draw, void *context)
{
	double full_ma = draw(context, 1), within = 0, beyond = 1;

	if (full_ma <= limit_ma)
		return 1;

	/* The draw is nearly in proportion to the share, so bisection is rarely needed. */
	const double first_tries[] = { guess, AIM * limit_ma / full_ma };

	for (int i = 0; i < MAX_TRIES; i++) {
		double share = i < 2 ? first_tries[i] : (within + beyond) / 2;

		if (share <= within || share >= beyond)
			continue;

		double ma = draw(context, share);
		if (ma > limit_ma)
			beyond = share;
		else if (ma < NEAR_ENOUGH * limit_ma)
			within = share;
		else
			return share;
	}
	draw(context, within);
	return within;
}
