package dev.vesper.spring;

import dev.vesper.Vesper;
import dev.vesper.junit.Faults;
import java.util.Optional;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;

/** Keeps one test's faults and received commands from the next. */
final class BetweenTests implements TestExecutionListener {
  @Override
  public void beforeTestMethod(TestContext test) {
    server(test).ifPresent(Vesper::clearReceivedCommands);
  }

  @Override
  public void afterTestMethod(TestContext test) {
    server(test).map(Faults::of).ifPresent(Faults::clear);
  }

  /** Spring calls this listener for every test, with the annotation or without. */
  private static Optional<Vesper> server(TestContext test) {
    return test.hasApplicationContext()
            && test.getApplicationContext().containsBean(ServerCustomizer.SERVER)
        ? Optional.of(test.getApplicationContext().getBean(ServerCustomizer.SERVER, Vesper.class))
        : Optional.empty();
  }
}
