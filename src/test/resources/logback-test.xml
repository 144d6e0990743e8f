<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <pattern>%date{HH:mm:ss.SSS,UTC} %level %logger{0} %msg%n</pattern>
    </encoder>
  </appender>

  <!-- Tests provoke failures on purpose. -Dtest.log=INFO shows the server's log. -->
  <logger name="dev.vesper" level="${test.log:-OFF}"/>

  <logger name="com.hazelcast" level="ERROR"/>
  <logger name="org.apache.ratis" level="ERROR"/>
  <logger name="io.vertx.core.eventbus.impl.clustered" level="ERROR"/>
  <logger name="io.vertx.core.eventbus.impl.clustered.ClusteredMessage" level="OFF"/>
  <logger name="io.vertx.core.net.impl.ConnectionBase" level="OFF"/>

  <root level="WARN">
    <appender-ref ref="console"/>
  </root>
</configuration>
