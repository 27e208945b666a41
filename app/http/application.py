"""Puts the service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app.http.access import calling_client
from app.http.error_handlers import add_error_handlers
from app.http.middleware import Lingering, Observed
from app.http.routes import chart, examples, page, runs, solving, status, tables
from app.http.routes.common import problems
from app.http.spec import complete_spec
from app.runs.service import RunService
from app.settings import Settings, read_settings
from app.solving.pool import Pool

_DESCRIPTION = """\
Schedules a two-stage production line: unrelated machines that share operators or tools, then a test station.
Every schedule comes with a proved lower bound.

To try it, open **POST /schedule** and press **Execute**.
"""


def create_app(settings: Settings | None = None) -> FastAPI:
    app = FastAPIOffline(
        title="flowshop",
        version=version("flowshop"),
        description=_DESCRIPTION,
        lifespan=_lifespan,
        redoc_url=None,
        static_url="/docs/static",
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
        # Swagger UI would otherwise ask a validator on the internet.
        swagger_ui_parameters={"tryItOutEnabled": True, "validatorUrl": None},
    )
    app.state.settings = settings or read_settings()
    for router in (solving.router, chart.router, runs.router, tables.router, examples.router):
        app.include_router(router, dependencies=[Depends(calling_client)], responses=problems(401))
    app.include_router(status.router)
    app.include_router(page.router)
    app.add_middleware(Lingering)
    app.add_middleware(Observed)
    add_error_handlers(app)
    complete_spec(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    settings: Settings = app.state.settings
    with (
        closing(Pool(settings.workers, settings.queue_size)) as app.state.solvers,
        closing(Pool(max(1, settings.workers // 2), settings.queue_size)) as app.state.clerks,
        closing(RunService(settings)) as app.state.runs,
    ):
        for wait in (app.state.solvers.warm_up, app.state.clerks.warm_up, app.state.runs.wait_for_first_try):
            await asyncio.to_thread(wait)
        yield
