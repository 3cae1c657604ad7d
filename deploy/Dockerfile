# From the top of the checkout: docker build -f deploy/Dockerfile -t vertexd .
# BASE is any Debian 12 image that has apt.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/install-deps.sh deploy/packages.txt deploy/
RUN deploy/install-deps.sh build package
COPY . .
RUN make -j"$(nproc)" build/vertexd \
    && mkdir /out \
    && install -s build/vertexd /out \
    && deploy/debian/depends.sh /out/vertexd >/out/depends

FROM ${BASE}
COPY --from=build /out/depends /tmp/depends
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get satisfy -y -qq --no-install-recommends \
        "$(cat /tmp/depends)" \
    && apt-get clean \
    && rm -rf /tmp/depends /var/lib/apt/lists/*
COPY --from=build /out/vertexd /usr/bin/vertexd

# The address is a variable, not a flag, so that the health check finds it too.
# NVIDIA's runtime mounts its EGL driver only for the capability `graphics`.
ENV VERTEXD_LISTEN=:8080 \
    NVIDIA_DRIVER_CAPABILITIES=graphics,utility
# A number, because Kubernetes cannot check runAsNonRoot against a name.
USER 65532:65532
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["vertexd", "health"]
ENTRYPOINT ["vertexd"]
