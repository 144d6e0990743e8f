# From the project's root: docker build -f k8s/Dockerfile -t vesper .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY pom.xml .
COPY src/main src/main
RUN mvn -B -q -Dquick -Dmaven.test.skip -Dfat.jar=vesper.jar package

FROM eclipse-temurin:17-jre
COPY bin/vesper bin/launch.bash /opt/vesper/bin/
COPY --from=build /build/target/vesper.jar /opt/vesper/lib/
RUN install -d -o 10001 -g 10001 /data
# Where "docker run -p" can reach it. Protected mode refuses those clients until there is a password.
ENV VESPER_DEFAULT_BIND="* -::*"
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 6379
ENTRYPOINT ["/opt/vesper/bin/vesper"]
