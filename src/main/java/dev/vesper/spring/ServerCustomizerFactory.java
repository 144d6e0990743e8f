package dev.vesper.spring;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.TestContextAnnotationUtils;

/** Finds {@link WithVesper} on a test class, its superclasses or the classes around it. */
final class ServerCustomizerFactory implements ContextCustomizerFactory {
  @Override
  public @Nullable ContextCustomizer createContextCustomizer(
      Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
    WithVesper wanted =
        TestContextAnnotationUtils.findMergedAnnotation(testClass, WithVesper.class);
    return wanted == null ? null : ServerCustomizer.of(wanted);
  }
}
