FROM python:3.11-slim AS build
ENV PIP_NO_CACHE_DIR=1 PATH=/opt/venv/bin:$PATH
WORKDIR /source
COPY requirements.txt ./
RUN python -m venv /opt/venv && pip install -r requirements.txt
COPY pyproject.toml README.md ./
COPY core core
COPY worker worker
COPY service service
RUN pip install --no-deps .

FROM python:3.11-slim
# Numba keys its cache by processor, so the kernels are built for one that every host matches.
ENV PATH=/opt/venv/bin:$PATH \
    NUMBA_CACHE_DIR=/home/pairwise/kernels \
    NUMBA_CPU_NAME=generic \
    PAIRWISE_DATA_DIR=/home/pairwise/data \
    PAIRWISE_HOST=0.0.0.0
RUN useradd --create-home --uid 10001 pairwise
COPY --from=build /opt/venv /opt/venv
USER 10001
WORKDIR /home/pairwise
# Compile after the copy, which may change the file times that the cache depends on.
RUN mkdir data && python -c "import pairwise_core.kernels"
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as u; u.urlopen(f\"http://127.0.0.1:{os.getenv('PAIRWISE_PORT', 8000)}/health\", timeout=3)"]
CMD ["pairwise", "serve"]
