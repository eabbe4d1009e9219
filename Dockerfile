FROM debian:13-slim AS build
WORKDIR /source
# The packages come first, so that a change to the source does not fetch them again.
COPY deploy/packages.sh deploy/
RUN bash -c 'source deploy/packages.sh && install_build_packages dpkg-dev file'
COPY . .
RUN bash deploy/make-package

FROM debian:13-slim AS bridge
COPY --from=build /source/build/display2mqtt_*.deb /tmp/
# The mounted configuration decides who may read it.
# hadolint ignore=DL3008
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/display2mqtt_*.deb ca-certificates \
 && chmod 0755 /etc/display2mqtt \
 && rm -rf /tmp/*.deb /var/lib/apt/lists/*
# Debian's dialout is group 20.
USER 65532:20
ENTRYPOINT ["display2mqtt"]
CMD ["run", "--config", "/etc/display2mqtt/display2mqtt.toml"]
