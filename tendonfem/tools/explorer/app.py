"""The explorer's addresses, and what each answers."""

import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from tendonfem.analyses.tendon.precompile import compiled_solver
from tendonfem.case.tendon import Case
from tendonfem.materials.strand_grades import GRADES
from tendonfem.numerics.threads import serial_blas
from tendonfem.runtime.errors import InputError, TendonfemError
from tendonfem.runtime.progress import Progress
from tendonfem.tools.explorer import worker
from tendonfem.tools.explorer.display import attempt, display, margins_of
from tendonfem.tools.explorer.guard import SameOriginOnly
from tendonfem.tools.explorer.inputs import (
    Inputs,
    case_text,
    edited_case,
    first_inputs,
    plain_grade,
    problems_of,
)
from tendonfem.tools.explorer.jobs import MOST_UNFINISHED, Job, Jobs, TooManyJobsError
from tendonfem.tools.explorer.live import LiveRuns

Edited = TypeVar("Edited")
MOST_REQUEST_BYTES = 64_000
MOST_LIVE_SECONDS = 120

# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_SHARED_WITH_REPORT = ("raster.js", "tendon_view.js")


class Explorer:
    """One starting case, for any number of tabs. `folder` is for scratch files."""

    def __init__(self, start: Case, folder: Path) -> None:
        self._start, self._live, self._jobs = start, LiveRuns(), Jobs(folder)
        self._name, self._closing = secrets.token_hex(8), threading.Event()
        self._first_case = edited_case(start, first_inputs(start))
        self._is_warm = threading.Event()
        self._preparing: dict[str, object] | None = {"activity": "starting", "done": 0, "total": 1}
        here = Path(__file__).parent
        shared = [here.parents[1] / "post/report/templates" / name for name in _SHARED_WITH_REPORT]
        self._files = {path.name: path for path in [*(here / "static").iterdir(), *shared]}
        self.app = Starlette(
            routes=[
                Route("/", self._file),
                Route("/static/{name}", self._file),
                Route("/api/start", self._first_inputs),
                Route("/api/run", self._run, methods=["POST"]),
                Route("/api/case", self._case_file, methods=["POST"]),
                Route("/api/tasks/{task}", self._start_job, methods=["POST"]),
                Route("/api/jobs/{name}", self._job_status, methods=["GET", "DELETE"]),
                Route("/api/jobs/{name}/product", self._job_product),
            ],
            middleware=[Middleware(SameOriginOnly)],
            exception_handlers={TendonfemError: _refusal, ClientDisconnect: _nobody_listens},
        )

    def warm_up(self, progress: Progress) -> None:
        """Compile and solve the starting case. Meanwhile the page shows how far that has got."""

        def show(activity: str, done: int, total: int) -> None:
            self._stop_if_closing()
            self._preparing = {"activity": activity, "done": done, "total": total}
            progress(activity, done, total)

        # Whatever goes wrong here goes wrong again in the page's first request, which shows it.
        with suppress(Exception), compiled_solver(show):
            self._shown(self._first_case, show)
        self._preparing = None
        self._is_warm.set()

    def _stop_if_closing(self) -> None:
        if self._closing.is_set():
            raise HTTPException(503, "The explorer has been stopped.")

    def close(self) -> None:
        self._closing.set()
        self._is_warm.set()
        self._jobs.cancel_all()

    def _shown(self, case: Case, progress: Progress) -> Response:
        with serial_blas(), ThreadPoolExecutor(1) as other_core:
            margins = other_core.submit(margins_of, case)
            result, error = attempt(lambda: self._live.run(case, progress))
            return JSONResponse(display(case, result, error, margins))

    async def _edited(self, request: Request, edit: Callable[[Case, Inputs], Edited]) -> Edited:
        """The starting case with the changes that `request` carries."""
        body = b""
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_REQUEST_BYTES:
                raise HTTPException(413, f"A request may have {MOST_REQUEST_BYTES:,} bytes.")
        try:
            inputs = Inputs.model_validate_json(body)
        except ValidationError as error:
            problem = error.errors()[0]
            where = ".".join(map(str, problem["loc"])) or "request"
            raise HTTPException(400, f"{where}: {problem['msg']}") from None
        await run_in_threadpool(self._is_warm.wait)
        return await run_in_threadpool(edit, self._start, inputs)

    def _file(self, request: Request) -> Response:
        path = self._files.get(request.path_params.get("name", "index.html"))
        if path is None or path.suffix not in _MEDIA_TYPES:
            raise HTTPException(404)
        return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix])

    def _first_inputs(self, request: Request) -> Response:
        return JSONResponse(
            {
                "server": self._name,
                "preparing": self._preparing,
                "inputs": first_inputs(self._start).model_dump(),
                "grades": list(GRADES),
                "hasOwnSteel": not plain_grade(self._start),
            }
        )

    async def _run(self, request: Request) -> Response:
        case, started = await self._edited(request, edited_case), time.monotonic()
        if case.analysis.model != "beam":
            raise HTTPException(400, "Only the beam model runs live.")

        def give_up_if_late(activity: str, done: int, total: int) -> None:
            self._stop_if_closing()
            if time.monotonic() - started > MOST_LIVE_SECONDS:
                raise InputError(
                    f"not solved in {MOST_LIVE_SECONDS} s, the limit on this page; use "
                    "`tendonfem run` for a case as large as this"
                )

        return await run_in_threadpool(self._shown, case, give_up_if_late)

    async def _case_file(self, request: Request) -> Response:
        return Response(await self._edited(request, case_text), media_type="application/toml")

    async def _start_job(self, request: Request) -> Response:
        task = request.path_params["task"]
        if task not in worker.PRODUCTS:
            raise HTTPException(404)
        text = await self._edited(request, case_text)
        self._stop_if_closing()
        try:
            return JSONResponse({"job": self._jobs.start(task, text)})
        except TooManyJobsError:
            message = f"{MOST_UNFINISHED} solves or reports are under way; cancel one, or wait."
            raise HTTPException(429, message) from None

    def _job(self, request: Request) -> Job:
        job = self._jobs.get(request.path_params["name"])
        if job is None:
            raise HTTPException(404, "This work is no longer kept; start it again.")
        return job

    def _job_status(self, request: Request) -> Response:
        job = self._job(request)
        if request.method == "DELETE":
            job.cancel()
        return JSONResponse(job.status())

    def _job_product(self, request: Request) -> Response:
        job = self._job(request)
        if job.state != "done":
            raise HTTPException(409, "This work has not finished.")
        return FileResponse(job.product, media_type="application/octet-stream")


def _refusal(request: Request, error: Exception) -> Response:
    return JSONResponse({"problems": problems_of(str(error))}, 422)


def _nobody_listens(request: Request, error: Exception) -> Response:
    return Response(status_code=400)
