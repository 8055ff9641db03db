#include "daemon/content/text/loader.h"

#include "daemon/base/memory.h"
#include "daemon/content/text/fallback.h"
#include "daemon/content/text/glyphs.h"

/* It works on copies, since the loop goes on drawing with the set. */
struct loading {
	struct queued_job job;
	struct font_loader *loader;
	struct glyphs *glyphs;
	size_t most_bytes;
	size_t count;
	struct glyph awaited[];
};

void font_loader_init(struct font_loader *loader, uv_loop_t *loop,
		      void (*loaded)(struct font_loader *loader))
{
	*loader = (struct font_loader){ .loaded = loaded };
	job_queue_init(&loader->jobs, loop);
	job_queue_init(&loader->orders, loop);
}

static void load(struct queued_job *job)
{
	struct loading *loading = CONTAINER_OF(job, struct loading, job);
	const struct glyphs *glyphs = loading->glyphs;

	/* Texts can come faster than fonts are read. Those that have gone again are passed over. */
	if (atomic_load(&glyphs->references) > 1)
		fallback_load(glyphs->typeface.font->fonts->folder, &glyphs->line, loading->awaited,
			      loading->count, loading->most_bytes);
}

static void on_loaded(struct queued_job *job)
{
	struct loading *loading = CONTAINER_OF(job, struct loading, job);
	struct font_loader *loader = loading->loader;
	struct fonts *fonts = loading->glyphs->typeface.font->fonts;

	glyphs_complete(loading->glyphs, loading->awaited);
	glyphs_unref(loading->glyphs);
	fonts_free(fonts);
	free(loading);
	if (loader) {
		loader->finished++;
		loader->loaded(loader);
	}
}

void font_loader_complete(struct font_loader *loader, struct glyphs *glyphs, size_t most_bytes)
{
	struct loading *loading =
		memory_new(1, sizeof(*loading) + glyphs->awaited * sizeof(struct glyph));

	*loading = (struct loading){ { load, on_loaded }, loader, glyphs_ref(glyphs), most_bytes };
	for (size_t i = 0; i < glyphs->count; i++) {
		if (glyphs->all[i].is_awaited)
			loading->awaited[loading->count++] = glyph_copy(&glyphs->all[i]);
	}
	/* A reload may let go of the fonts meanwhile. */
	glyphs->typeface.font->fonts->references++;
	if (loader) {
		loader->started++;
		job_queue_push(&loader->jobs, &loading->job);
	} else {
		load(&loading->job);
		on_loaded(&loading->job);
	}
}
