"""One module per group of routes. `app.api.router` lists them."""
