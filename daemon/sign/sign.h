/* The running sign: its settings and layers, and the frames that follow from them. */
#pragma once
