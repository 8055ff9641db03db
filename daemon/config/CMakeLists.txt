ledmatrix_part(config USES base chips)
ledmatrix_embed(config config_demo_files "${PROJECT_SOURCE_DIR}/config"
  "${PROJECT_SOURCE_DIR}/config/demo.json")
