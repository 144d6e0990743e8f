<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <pattern>%level %logger{0} %msg%n</pattern>
    </encoder>
  </appender>

  <!-- Tests provoke failures on purpose. -Dtest.log=INFO shows the server's log. -->
  <logger name="dev.vesper" level="${test.log:-OFF}"/>

  <root level="WARN">
    <appender-ref ref="console"/>
  </root>
</configuration>
