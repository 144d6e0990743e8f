package dev.vesper.spring;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.junit.Faults;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.MergedContextConfiguration;

/** Gives a context its server. Being part of the cache's key, equal ones share a context. */
record ServerCustomizer(
    List<Map.Entry<String, String>> settings, boolean manualClock, boolean cluster)
    implements ContextCustomizer {
  static final String SERVER = "dev.vesper.server";

  static ServerCustomizer of(WithVesper wanted) {
    return new ServerCustomizer(
        Stream.of(wanted.settings()).map(ServerCustomizer::setting).toList(),
        wanted.manualClock(),
        wanted.cluster());
  }

  private static Map.Entry<String, String> setting(String text) {
    int equals = text.indexOf('=');
    if (equals < 1) {
      throw new IllegalArgumentException(
          "@WithVesper takes settings as name=value, and got '" + text + "'");
    }
    return Map.entry(text.substring(0, equals).strip(), text.substring(equals + 1).strip());
  }

  @Override
  public void customizeContext(
      ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    // The contexts of a hierarchy share the server of the topmost.
    ApplicationContext parent = context.getParent();
    if (parent != null && parent.containsBean(SERVER)) {
      connect(context, parent.getBean(SERVER, Vesper.class));
      return;
    }
    Vesper.Builder builder = Vesper.builder().recordCommands();
    if (cluster) {
      builder.singleNodeCluster();
    }
    if (manualClock) {
      ManualClock clock = new ManualClock();
      builder.clock(clock);
      beans.registerSingleton("dev.vesper.clock", clock);
    }
    settings.forEach(setting -> builder.set(setting.getKey(), setting.getValue()));
    Vesper server = builder.start();
    // Beans are destroyed in reverse order, so the server outlives all of its clients.
    ((DefaultSingletonBeanRegistry) beans).registerDisposableBean(SERVER, server::close);
    beans.registerSingleton(SERVER, server);
    beans.registerSingleton("dev.vesper.faults", Faults.of(server));
    connect(context, server);
  }

  private void connect(ConfigurableApplicationContext context, Vesper server) {
    String password =
        settings.stream()
            .filter(setting -> setting.getKey().equalsIgnoreCase("requirepass"))
            .map(Map.Entry::getValue)
            .reduce("", (earlier, later) -> later);
    RedisConnection connection = new RedisConnection(server, password, cluster);
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("vesper", connection.properties()));
    connection
        .details(context.getClassLoader())
        .ifPresent(
            details ->
                context.getBeanFactory().registerSingleton("dev.vesper.connection", details));
  }
}
