# In the unpacked archive: docker build -f share/Dockerfile -t graft .
FROM eclipse-temurin:25-jre

RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin graft \
 && install -d -o graft -m 700 /opt/graft/data \
 && ln -s /opt/graft/bin/graft /usr/local/bin/graft
WORKDIR /opt/graft
COPY LICENSE THIRD-PARTY.txt ./
COPY bin bin
COPY lib lib
COPY extras extras
COPY plugins plugins
COPY config config

USER 10001
ENV GRAFT_JAVA_OPTS=-XX:MaxRAMPercentage=60
VOLUME /opt/graft/data
# It is reached from outside once config/graft.ini sets host = 0.0.0.0, with TLS or allow-plain-http.
EXPOSE 7411
HEALTHCHECK CMD ["graft", "status"]
ENTRYPOINT ["graft"]
CMD ["serve"]
