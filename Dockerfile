FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG RELEASE
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=$RELEASE" -o /image/kordon ./cmd/kordon \
 && sh .ci/notices ./cmd/kordon >/image/NOTICES.txt \
 && install -D -m 644 /usr/share/doc/ca-certificates/copyright /image/usr/share/doc/ca-certificates/copyright \
 && install -D -m 644 /etc/ssl/certs/ca-certificates.crt /image/etc/ssl/certs/ca-certificates.crt \
 && install -d -m 1777 /image/tmp \
 && install -d -m 700 -o 65532 -g 65532 /image/data

# Pages, fonts and time zones are in the program, so the image needs no system and has no shell.
FROM scratch
COPY --from=build /image /
USER 65532:65532
ENV KORDON_DATA=/data KORDON_LISTEN=:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=5s --start-period=1m CMD ["/kordon", "ready", "http://127.0.0.1:8080"]
ENTRYPOINT ["/kordon"]
CMD ["serve"]
