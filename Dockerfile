# docker build -t quadlog . && docker run -p 127.0.0.1:8080:8080 -e QUADLOG_TOKEN=secret -v quadlog:/data quadlog
FROM maven:3.9-eclipse-temurin-17 AS build
COPY . /source
RUN cd /source && mvn --batch-mode --quiet -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:17-jre
COPY --from=build /source/cli/target/quadlog.jar /opt/quadlog/
COPY --from=build /source/cli/target/lib /opt/quadlog/lib
COPY quadlog /opt/quadlog/bin/
RUN useradd --system quadlog && install -d -o quadlog /data
USER quadlog
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["/opt/quadlog/bin/quadlog"]
CMD ["serve", "/data/db", "--host", "0.0.0.0", "--allow-update"]
