#include "ctl/qr_code.h"

#include <qrencode.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/print.h"
#include "ctl/screen.h"

#define LOWER_HALF "\xE2\x96\x84"

enum {
	MARGIN = 4, /* in modules, as the standard asks */
	/* Of the 256 colours. Themes change the first 16, and some terminals have no 24 bits. */
	BLACK = 16,
	WHITE = 231,
};

/* @x and @y count from the margin's corner. */
static bool is_dark(const QRcode *code, int x, int y)
{
	x -= MARGIN;
	y -= MARGIN;
	return x >= 0 && y >= 0 && x < code->width && y < code->width &&
	       (code->data[y * code->width + x] & 1);
}

/* The background does what it can, since it also fills the gaps that a font leaves. */
static void print_cell(bool upper, bool lower)
{
	printf("\033[48;5;%dm", upper ? BLACK : WHITE);
	if (upper == lower)
		putchar(' ');
	else
		printf("\033[38;5;%dm" LOWER_HALF, lower ? BLACK : WHITE);
}

static void print_code(const QRcode *code)
{
	int side = code->width + 2 * MARGIN;

	if (side > screen_size().ws_col) {
		log_info("In a window of %d columns or more, this also prints a QR code.", side);
		return;
	}
	for (int y = 0; y < side; y += 2) {
		for (int x = 0; x < side; x++)
			print_cell(is_dark(code, x, y), is_dark(code, x, y + 1));
		puts(SCREEN_PLAIN);
	}
}

void qr_code_print(const char *text)
{
	const char *terminal = getenv("TERM");

	if (!isatty(STDOUT_FILENO) || (terminal && strcmp(terminal, "dumb") == 0))
		return;

	/* A screen does not get dirty, so the least error correction will do, and is smallest. */
	QRcode *code = QRcode_encodeString8bit(text, 0, QR_ECLEVEL_L);
	if (code)
		print_code(code);
	else
		log_info("The link is too long for a QR code.");
	QRcode_free(code);
}
