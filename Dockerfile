FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/flowshop \
    && /opt/flowshop/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home flowshop \
    && install --directory --owner flowshop --mode 700 /data
COPY --from=build /opt/flowshop /opt/flowshop
# numba loads only what was compiled for the processor it names, and the build's need not be the container's.
ENV PATH=/opt/flowshop/bin:$PATH FLOWSHOP_DATA_DIR=/data NUMBA_CACHE_DIR=/home/flowshop/.cache NUMBA_CPU_NAME=generic
USER 10001
RUN ["python", "-c", "import solver; solver.warm_up()"]
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["flowshop"]
CMD ["serve", "--host", "0.0.0.0"]
