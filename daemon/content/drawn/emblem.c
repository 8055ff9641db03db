#include "daemon/content/drawn/emblem.h"

struct sheet *emblems_open(void)
{
	return sheet_open("icons", EMBLEM_SIDE);
}

/* Each colour has a channel at 255, so that all are fully lit where "mono" is "brightest". */
struct color emblem_color(char pixel)
{
	switch (pixel) {
	case 'r':
		return (struct color){ 255, 32, 32, 255 };
	case 'o':
		return (struct color){ 255, 144, 0, 255 };
	case 'y':
		return (struct color){ 255, 224, 0, 255 };
	case 'g':
		return (struct color){ 32, 255, 64, 255 };
	case 'c':
		return (struct color){ 0, 232, 255, 255 };
	case 'b':
		return (struct color){ 56, 136, 255, 255 };
	case 'v':
		return (struct color){ 184, 96, 255, 255 };
	case 'p':
		return (struct color){ 255, 104, 184, 255 };
	case 'w':
		return (struct color){ 255, 255, 255, 255 };
	default:
		return (struct color){ 0 };
	}
}
