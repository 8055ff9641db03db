/* A QR code in a terminal. */
#pragma once

/* Prints nothing unless standard output is a terminal that can show all of it. */
void qr_code_print(const char *text);
