FROM python:3.11.13-slim-bookworm AS build

# The hydraulic engine has no wheel for ARM, and is compiled there.
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev libgomp1
WORKDIR /source
COPY requirements.txt ./
RUN python -m venv /opt/vodohin && /opt/vodohin/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY app app
COPY docs docs
COPY migrations migrations
COPY static static
COPY templates templates
RUN /opt/vodohin/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11.13-slim-bookworm

RUN apt-get update && apt-get install -y --no-install-recommends libgomp1 && rm -r /var/lib/apt/lists
RUN useradd --uid 10001 --no-create-home vodohin && install -d -o vodohin /data
COPY --from=build /opt/vodohin /opt/vodohin
ENV PATH=/opt/vodohin/bin:$PATH PYTHONUNBUFFERED=1 VODOHIN_HOST=0.0.0.0 VODOHIN_DATA_DIR=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
  CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
CMD ["vodohin", "serve", "--no-browser"]
