ledmatrix_part(http USES api socket PACKAGES libmicrohttpd libwebsockets libuv)

file(GLOB_RECURSE page_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/web/*")
# Hidden files, editors' backups and the settings of development tools are no part of the page.
list(FILTER page_files EXCLUDE REGEX
  "/(\\.[^/]*|[^/]*~|[jt]sconfig[^/]*\\.json|package(-lock)?\\.json|[^/]*\\.(config\\.[cm]?js|d\\.ts|md))$")
ledmatrix_embed(http page_files "${PROJECT_SOURCE_DIR}/web" ${page_files})
