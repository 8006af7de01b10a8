# This file has not been built or run: see docs/install.md.
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN make build VERSION=$VERSION

# This base has the pg_dump and pg_restore that match the database of compose.yaml.
FROM postgres:17
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system teleops && install -d -o teleops -m 700 /var/lib/teleops
COPY --from=build /src/bin/teleops /usr/local/bin/teleops
USER teleops
ENV TELEOPS_DATA_DIR=/var/lib/teleops TELEOPS_LISTEN=0.0.0.0:8080
VOLUME /var/lib/teleops
EXPOSE 8080
STOPSIGNAL SIGTERM
ENTRYPOINT ["teleops"]
CMD ["serve"]
