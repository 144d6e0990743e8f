package dev.vesper.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.Vesper;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Tells Spring Boot where the server is.
 *
 * <p>Properties alone would lose to an application's own sentinel or cluster nodes, and its tests
 * would write to those. A bean of Boot's connection details outranks all properties. That interface
 * has another name in Boot 4 than in Boot 3, so one jar for both implements it by a proxy.
 */
record RedisConnection(Vesper server, String password, boolean cluster) {
  private static final List<String> DETAILS =
      List.of(
          "org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails",
          "org.springframework.boot.autoconfigure.data.redis.RedisConnectionDetails");

  /** For code that reads the properties itself. */
  Map<String, Object> properties() {
    String credentials =
        password.isEmpty()
            ? ""
            : "default:" + URLEncoder.encode(password, UTF_8).replace("+", "%20") + "@";
    Map<String, Object> properties = new HashMap<>();
    properties.put("spring.data.redis.url", server.uri().replace("://", "://" + credentials));
    properties.put("spring.data.redis.host", server.host());
    properties.put("spring.data.redis.port", server.port());
    properties.put("spring.data.redis.password", password);
    properties.put("spring.data.redis.ssl.enabled", server.uri().startsWith("rediss:"));
    if (cluster) {
      properties.put("spring.data.redis.cluster.nodes", server.uri().replaceFirst(".*://", ""));
    }
    return properties;
  }

  /** Empty without Boot's support for Redis. */
  Optional<Object> details(@Nullable ClassLoader loader) {
    return DETAILS.stream()
        .filter(name -> ClassUtils.isPresent(name, loader))
        .findFirst()
        .map(name -> details(name, loader));
  }

  private Object details(String name, @Nullable ClassLoader loader) {
    Map<String, Object> answers = new HashMap<>();
    if (!password.isEmpty()) {
      answers.put("getPassword", password);
    }
    try {
      answers.put(
          "getStandalone",
          implement(
              ClassUtils.forName(name + "$Standalone", loader),
              Map.of("getHost", server.host(), "getPort", server.port())));
      if (cluster) {
        Object node =
            ClassUtils.forName(name + "$Node", loader)
                .getConstructor(String.class, int.class)
                .newInstance(server.host(), server.port());
        answers.put(
            "getCluster",
            implement(
                ClassUtils.forName(name + "$Cluster", loader), Map.of("getNodes", List.of(node))));
      }
      return implement(ClassUtils.forName(name, loader), answers);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("@WithVesper does not know this version of " + name, e);
    }
  }

  /** Methods without an answer keep their defaults. */
  private static Object implement(Class<?> type, Map<String, Object> answers) {
    InvocationHandler handler =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "equals" -> proxy == arguments[0];
              case "hashCode" -> System.identityHashCode(proxy);
              case "toString" -> "Vesper's " + type.getSimpleName();
              default ->
                  answers.containsKey(method.getName())
                      ? answers.get(method.getName())
                      : InvocationHandler.invokeDefault(proxy, method, arguments);
            };
    return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
  }
}
