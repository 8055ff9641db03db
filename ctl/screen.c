#include "ctl/screen.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/content/image/fit.h"

#define ENTER "\033[?1049h\033[?25l\033[?7l" /* alternate screen, no cursor, no wrapping */
#define LEAVE "\033[?7h\033[?25h\033[?1049l"
#define HOME "\033[H"
#define ERASE "\033[2J"
#define UPPER_HALF "\xE2\x96\x80"

enum {
	FOREGROUND = 38,
	BACKGROUND = 48,
	LARGEST_SCALE = 8,
};

void screen_enter(struct screen *screen)
{
	screen->entered = true;
	screen->has_keyboard = tcgetattr(STDIN_FILENO, &screen->saved) == 0;
	if (screen->has_keyboard) {
		struct termios keys = screen->saved;

		keys.c_lflag &= ~(tcflag_t)(ECHO | ICANON);
		keys.c_cc[VMIN] = 1;
		tcsetattr(STDIN_FILENO, TCSANOW, &keys);
	}
	fputs(ENTER, stdout);
	fflush(stdout);
}

void screen_leave(struct screen *screen)
{
	if (!screen->entered)
		return;
	screen->entered = false;
	fputs(SCREEN_PLAIN LEAVE, stdout);
	fflush(stdout);
	if (screen->has_keyboard)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &screen->saved);
}

/* Sets the colour, unless the pixel to the left has the same one. */
static void set_color(int plane, const struct bitmap *picture, int x, int y)
{
	const struct color *pixel = bitmap_at(picture, x, y);

	if (x == 0 || memcmp(pixel, pixel - 1, sizeof(*pixel)) != 0)
		printf("\033[%d;2;%d;%d;%dm", plane, pixel->r, pixel->g, pixel->b);
}

void screen_print(const struct bitmap *picture)
{
	for (int y = 0; y < picture->height; y += 2) {
		for (int x = 0; x < picture->width; x++) {
			set_color(FOREGROUND, picture, x, y);
			if (y + 1 < picture->height)
				set_color(BACKGROUND, picture, x, y + 1);
			fputs(UPPER_HALF, stdout);
		}
		fputs(SCREEN_PLAIN "\n", stdout);
	}
}

struct winsize screen_size(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || !size.ws_col || !size.ws_row)
		size = (struct winsize){ .ws_col = 80, .ws_row = 24 };
	return size;
}

/* A whole number, so that all pixels are alike, unless the picture has to shrink. */
static double fitting_scale(const struct bitmap *picture)
{
	struct winsize size = screen_size();
	double scale = fmin((double)size.ws_col / picture->width,
			    2.0 * (size.ws_row - 1) / picture->height);
	return scale < 1 ? scale : fmin(floor(scale), LARGEST_SCALE);
}

void screen_draw(const struct bitmap *picture, const char *caption, bool afresh)
{
	double scale = fitting_scale(picture);
	struct bitmap scaled = bitmap_new((int)fmax(1, round(picture->width * scale)),
					  (int)fmax(1, round(picture->height * scale)));

	bitmap_fit(&scaled, picture, FIT_STRETCH);
	fputs(afresh ? ERASE HOME : HOME, stdout);
	screen_print(&scaled);
	fputs(caption, stdout);
	fflush(stdout);
	bitmap_free(&scaled);
}
