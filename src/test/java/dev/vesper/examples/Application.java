package dev.vesper.examples;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;

/** The Spring Boot application that {@link VisitsTest} tests. */
@SpringBootConfiguration
@ImportAutoConfiguration(DataRedisAutoConfiguration.class)
class Application {}
