FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/hydromon \
    && /opt/hydromon/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[dask]'

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 hydromon && install -d -o hydromon -g hydromon /data
COPY --from=build /opt/hydromon /opt/hydromon
ENV PATH=/opt/hydromon/bin:$PATH HYDROMON_HOME=/data
USER hydromon
WORKDIR /data
VOLUME /data
CMD ["hydromon", "schedule", "run"]
