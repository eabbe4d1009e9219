
FROM bridge AS add-on
# The Supervisor gives an add-on its options and its folder as root's.
# hadolint ignore=DL3002
USER 0:0
# hadolint ignore=DL3008
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends curl jq \
 && rm -rf /var/lib/apt/lists/*
COPY deploy/home-assistant/start /usr/local/bin/start-add-on
# A copy over Samba loses the executable bit.
ENTRYPOINT ["bash", "/usr/local/bin/start-add-on"]
CMD []
