"""The FastAPI app, its routes and the page."""
