package dev.vesper.config.settings;

import dev.vesper.config.Settings;
import java.util.List;
import java.util.stream.Stream;

/** The settings that every server has. An extension adds its own with {@link Settings#with}. */
public final class BuiltInSettings {
  private BuiltInSettings() {}

  public static Settings all() {
    return new Settings(
        Stream.of(
                NetworkSettings.ALL,
                AccessSettings.ALL,
                TlsSettings.ALL,
                GeneralSettings.ALL,
                DataSettings.ALL,
                PersistenceSettings.ALL,
                ScriptSettings.ALL,
                MemorySettings.ALL,
                MonitoringSettings.ALL,
                ReplicationSettings.ALL,
                ClusterSettings.ALL,
                UnsupportedSettings.ALL,
                MeaninglessSettings.ALL)
            .flatMap(List::stream)
            .toList());
  }
}
