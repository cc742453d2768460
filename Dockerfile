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
RUN mkdir data && python -c "from pairwise_core.kernels import compile_all; compile_all()"
VOLUME /home/pairwise/data
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=20s CMD ["pairwise", "health"]
CMD ["pairwise", "serve"]
