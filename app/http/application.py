"""Puts the service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app import metrics
from app.http.access import calling_client
from app.http.browsers import OwnPageOnly
from app.http.error_handlers import add_error_handlers
from app.http.middleware import HeadAsGet, Lingering, Observed
from app.http.routes import chart, examples, page, runs, solving, status, tables
from app.http.routes.common import problems
from app.http.spec import complete_spec
from app.runs.service import RunService
from app.settings import Settings, read_settings
from app.solving.pool import Pool

_DESCRIPTION = """\
Schedules production: jobs with any routing, on machines that share operators or tools.
Every schedule comes with a proved lower bound.

A *line* is all that one request plans. A *time* is a number of minutes, or of `time_unit`, from time 0.
If the request has `start`, it may also be an *instant*, such as `2027-03-01T06:00:00+01:00`.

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
    for router in (solving.router, chart.router, runs.router, tables.router, examples.router):
        app.include_router(router, dependencies=[Depends(calling_client)], responses=problems(401, 403))
    _add_common_parts(app, settings or read_settings())
    app.include_router(page.router)
    complete_spec(app)
    return app


def create_worker_app(settings: Settings) -> FastAPI:
    """For `flowshop worker` with a port: the runs, and only the routes that monitor them."""
    app = FastAPI(lifespan=_worker_lifespan, openapi_url=None)
    _add_common_parts(app, settings)
    return app


def _add_common_parts(app: FastAPI, settings: Settings) -> None:
    app.state.settings = settings
    app.include_router(status.router)
    # From the innermost to the outermost.
    app.add_middleware(OwnPageOnly, settings)
    app.add_middleware(HeadAsGet)
    app.add_middleware(Lingering)
    app.add_middleware(Observed)
    add_error_handlers(app)


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    settings: Settings = app.state.settings
    clerks = max(1, settings.workers // 2)
    with (
        closing(Pool("solver", settings.workers, settings.queue_size)) as app.state.solvers,
        # With the reserve, one slow chart or import never has the last clerk.
        closing(Pool("clerk", clerks, settings.queue_size, reserves=1)) as app.state.clerks,
        closing(RunService(settings)) as app.state.runs,
    ):
        metrics.QUEUE_DEPTH.set_function(lambda: app.state.solvers.waiting)
        metrics.BUSY_WORKERS.set_function(lambda: app.state.solvers.busy)
        app.state.warming = app.state.solvers, app.state.clerks, app.state.runs
        await asyncio.to_thread(app.state.runs.wait_for_first_try)
        yield


@asynccontextmanager
async def _worker_lifespan(app: FastAPI) -> AsyncIterator[None]:
    with closing(RunService(app.state.settings)) as app.state.runs:
        app.state.warming = (app.state.runs,)
        yield
