"""The commands that keep running."""

from app.logs import configure_logging
from app.settings import read_settings


def serve(host: str, port: int) -> int:
    import uvicorn

    from app.api import create_app

    settings = read_settings()
    configure_logging(settings.log_level)
    uvicorn.run(create_app(settings), host=host, port=port, log_config=None, access_log=False)
    return 0
