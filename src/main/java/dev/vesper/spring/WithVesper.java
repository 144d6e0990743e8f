package dev.vesper.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Starts a server for a Spring test's application context, and points Spring Boot's Redis
 * connection at it, whatever the application's own properties say.
 *
 * <p>The server and its data live as long as the context, so test classes that share a cached
 * context share them. {@link dev.vesper.Vesper} and {@link dev.vesper.junit.Faults} are beans.
 * Faults end with each test, and each test begins with an empty list of received commands.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface WithVesper {
  /**
   * Settings for the server.
   *
   * @return each as {@code name=value}, such as {@code "maxmemory=100mb"}
   */
  String[] settings() default {};

  /**
   * Whether the server's time moves only by a {@link dev.vesper.ManualClock}, which is then a bean.
   *
   * @return false for real time
   */
  boolean manualClock() default false;

  /**
   * Whether the server is a cluster of one node, which the application reaches as a cluster.
   *
   * @return false for a single server
   */
  boolean cluster() default false;
}
