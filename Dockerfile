# One image serves the bench and every node. The two bases must have the same Python at the same
# path, and BUILD_BASE a C compiler. scripts/base-image makes such a pair without a registry.
ARG BUILD_BASE=python:3.11-bookworm
ARG BASE=python:3.11-slim-bookworm

FROM ${BUILD_BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_FIND_LINKS=/wheels
WORKDIR /source
COPY docker/wheels /wheels
COPY pyproject.toml docker/requirements.py ./
# Given wheels, pip asks no index. Without a compiler, crcmod would quietly be 40 times slower.
RUN python3 -m venv /opt/atp \
    && if [ -e /wheels/fetched ]; then printf '[global]\nno-index = true\n' >/opt/atp/pip.conf; fi \
    && python3 requirements.py run >requirements.txt \
    && /opt/atp/bin/pip install --use-pep517 --requirement requirements.txt \
    && /opt/atp/bin/python -c 'import crcmod._crcfunext'
COPY . .
ARG ATP_COMPILED=1
RUN /opt/atp/bin/pip install --no-deps . \
    && /opt/atp/bin/pip uninstall --yes pip setuptools \
    && install -m 755 docker/bench /opt/atp/bin/atp-bench

FROM ${BASE}
COPY --from=build /opt/atp /opt/atp
ENV PATH=/opt/atp/bin:$PATH PYTHONUNBUFFERED=1
WORKDIR /atp
USER 10001:10001
CMD ["atp", "--help"]
