"""One module per group of pages. `site` lists their routers."""
