add_subdirectory(image)
ledmatrix_part(content USES image config)
add_subdirectory(text)
add_subdirectory(effects)
