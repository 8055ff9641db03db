ledmatrix_part(api USES show)
ledmatrix_embed(api openapi_files "${CMAKE_CURRENT_SOURCE_DIR}/openapi"
  "${CMAKE_CURRENT_SOURCE_DIR}/openapi/document.json"
  "${CMAKE_CURRENT_SOURCE_DIR}/openapi/schemas.json")
